// The timing of the real image in the emulator, as rows of a Markdown table.
import { Chips } from '../rig/chips.js';
import { busyRows } from '../rig/expect.js';
import { Link, varint } from '../rig/link.js';
import { Pico } from '../rig/pico.js';
import { compile, projectOf } from '../rig/tools.js';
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

/** Two full frames with 1 ms between them, which the compiler would not write: it drops frames. */
function flatOut() {
  const plain = compile(projectOf('3723-mono', busyRows(2), 99));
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
