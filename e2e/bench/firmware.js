// The timing of the real image in the emulator, as rows of a Markdown table.
import fs from 'node:fs';
import { Chips } from '../rig/chips.js';
import { busyRows, noisyRows } from '../rig/expect.js';
import { Link, varint } from '../rig/link.js';
import { Pico } from '../rig/pico.js';
import { compile, projectOf, root } from '../rig/tools.js';
import path from 'node:path';
import { crc32 } from 'node:zlib';

/** @param {import('../rig/chips.js').Transfer} transfer */
const isFrame = ({ bytes }) => bytes.length === 193;

/** @param {Buffer} program */
function play(program) {
  const pico = new Pico(new Chips([0x50]));
  const link = new Link(pico);
  link.upload(program);
  link.command('play', 0);
  // The pattern's time starts when its first frame is out.
  const start = Number(pico.chips.transfers.findLast(isFrame)?.end);
  pico.chips.transfers = [];
  return { pico, link, start };
}

/**
 * @param {string} name
 * @param {(pico: Pico, link: Link) => void} meanwhile
 */
function lateness(name, meanwhile) {
  const { pico, link, start } = play(compile(projectOf('3723-mono', busyRows(50), 10)));
  while (pico.now - start < 5e9) meanwhile(pico, link);
  const late = pico.chips.transfers.filter(isFrame).map(({ at }, index) => (at - start) / 1000 - (index + 1) * 10_000);
  late.sort((a, b) => a - b);
  const [typical, most, worst] = [0.5, 0.99, 1].map((share) => late[Math.ceil(late.length * share) - 1].toFixed(0));
  console.log(`| A frame's start after its deadline, ${name} | median ${typical} us, 99 % ${most} us, worst ${worst} us |`);
}

/** Two full frames of format 1 with 1 ms between them, which the compiler would not write: it drops frames. */
function flatOut() {
  const plain = compile(projectOf('3723-mono', busyRows(2), 99), '--format', '1');
  const wait = Buffer.of(4, 99);
  for (let at = plain.indexOf(wait, 60); at > 0; at = plain.indexOf(wait, at + 2)) plain[at + 1] = 1;
  plain.writeUInt32LE(crc32(plain.subarray(14)), 10);
  return plain;
}

lateness('idle', (pico) => pico.run(100));
lateness('during an upload', (_, link) => {
  link.command('begin', ...varint(64 * 512));
  for (let chunk = 0; chunk < 64; chunk++) link.command('chunk', ...varint(chunk * 512), ...varint(512), ...Array(512).fill(chunk));
});

const { pico } = play(flatOut());
pico.run(1000);
const frames = pico.chips.transfers.filter(isFrame).length;
console.log(`| Full IS31FL3723 frames back to back at 1 MHz | ${frames} a second, ${(frames / 5.72).toFixed(1)} % of the bus's limit |`);

/** @type {(example: string, pattern: string) => string} */
function load(example, pattern) {
  const file = path.join(root, `examples/${example}.glow.json`);
  /** @type {{board: {chips: {address: string}[]}, patterns: {name: string}[]}} */
  const { board, patterns } = JSON.parse(fs.readFileSync(file, 'utf8'));
  const pico = new Pico(new Chips(board.chips.map(({ address }) => Number(address))));
  const link = new Link(pico);
  link.upload(compile(file));
  link.command('play', patterns.findIndex(({ name }) => name === pattern));
  const { cycles } = pico.mcu.core;
  pico.run(2000);
  const percent = ((pico.mcu.core.cycles - cycles) / 250e6) * 100;
  return `| ${pattern} of the ${example}, for 2 s | ${percent.toFixed(0)} % of the CPU, ${link.status().lateFrames} late frames, ${(pico.stackBytes / 1024).toFixed(1)} KiB of stack |`;
}

for (const [example, pattern] of [['keyboard', 'Rainbow'], ['wall', 'Title'], ['wall', 'Radar']]) console.log(load(example, pattern));

const before = new Pico(new Chips([0x50]));
const host = new Link(before);
host.upload(compile(projectOf('3723-mono', noisyRows(3600), 20)));
host.save(0);
const again = new Pico(new Chips([0x50]), { flash: before.mcu.flash });
while (again.chips.transfers.length === 0) again.run(1);
new Link(again).call('hello', 1);
console.log(`| From power-up to the answer to Hello, with 3600 frames of noise saved | ${(again.now / 1e6).toFixed(0)} ms |`);
