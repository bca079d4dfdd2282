import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { after, before, test } from 'node:test';
import { BOARDS, duties, threeRows } from '../rig/expect.js';
import { UNIQUE_ID } from '../rig/flash.js';
import { eventually, plugIn } from '../rig/plugged.js';
import { compile, glowline, projectOf, scratch, setting } from '../rig/tools.js';

const [SMALL, , MATRIX] = BOARDS;
const binary = path.join(setting('GLOWLINE_BIN'), 'glowline');
const failure = (args) => spawnSync(binary, args, { encoding: 'utf8' }).stderr;
const rows = threeRows(192);
let bridge;

before(async () => (bridge = await plugIn([MATRIX.address, 0x75])));
after(async () => {
  await bridge.detach();
  bridge.close();
});

test('glowline finds the bridge and its chips', () => {
  assert.match(glowline('devices'), new RegExp(`^${UNIQUE_ID}  firmware`));
  assert.equal(glowline('scan', '--serial', UNIQUE_ID), '0x50  IS31FL3723 family, or an EEPROM\n0x75  IS31FL3216 family\n');
  assert.match(failure(['scan', '--serial', '1']), new RegExp(`choose from \\["${UNIQUE_ID}`));
});

test('glowline plays a pattern, frame for frame', async () => {
  assert.match(glowline('play', projectOf(MATRIX.board, rows, 50), '--duration', '0.3'), /0 bus errors/);
  const { chips, now } = await bridge.board();
  const start = chips.transfers.find(({ bytes }) => bytes.length === 193).end;
  for (const frame of [0, 1, 2, 3, 4]) assert.deepEqual(duties(chips, MATRIX, start + (frame * 50 + 25) * 1e6), rows[frame % 3]);
  assert.deepEqual(duties(chips, MATRIX, now), Array(192).fill(0));
});

test('glowline saves, pulls, diagnoses and stops', () => {
  const project = projectOf(MATRIX.board, rows, 500);
  glowline('save', project);
  glowline('pull', '-o', scratch('pulled.glow'));
  assert.deepEqual(fs.readFileSync(scratch('pulled.glow')), compile(project));
  assert.match(glowline('diagnose'), /^0x50: 0 open/);
  glowline('stop');
  assert.match(glowline('devices'), /stopped/);
});

test('each failure has its own message and remedy', async () => {
  assert.match(failure(['play', projectOf(SMALL.board, threeRows(6), 50)]), /no chip answers at 0x64\nCheck/);
  const copy = scratch('glowline', fs.readFileSync(binary));
  [path.dirname(copy), copy].forEach((file) => fs.chmodSync(file, 0o755));
  assert.match(spawnSync(copy, ['scan'], { encoding: 'utf8', uid: 65534 }).stderr, /no permission.*\n.*udev/);

  const player = spawn(binary, ['play', projectOf(MATRIX.board, rows, 500), '--duration', '600']);
  const lastWords = text(player.stderr);
  const { chips } = await bridge.board();
  await eventually(async () => assert.ok((await bridge.board()).chips.transfers.slice(chips.transfers.length).some(({ bytes }) => bytes.length === 193)));
  assert.match(failure(['scan']), /another program is using the bridge\nClose/);
  await bridge.detach();
  assert.match(await lastWords, /the bridge was unplugged/);
  assert.match(failure(['scan']), /no bridge was found\nPlug in/);
  await bridge.attach();
});
