// The command line against the image of release 0.1.0.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { BOARDS, duties, threeRows } from '../rig/expect.js';
import { plugIn } from '../rig/plugged.js';
import { compile, glowline, projectOf, scratch, setting } from '../rig/tools.js';

const [, , MATRIX] = BOARDS;
const rows = threeRows(192);
let bridge;

before(async () => (bridge = await plugIn([MATRIX.address], 'released')));
after(() => bridge.detach().finally(bridge.close));

test('a released bridge is sent format 1, and plays it', async () => {
  const project = projectOf(MATRIX.board, rows, 50);
  glowline('play', project, '--duration', '0.3');
  const { chips } = await bridge.board();
  const start = chips.transfers.find(({ bytes }) => bytes.length === 193).end;
  for (const frame of [0, 1, 2, 3]) assert.deepEqual(duties(chips, MATRIX, start + (frame * 50 + 25) * 1e6), rows[frame % 3]);

  glowline('save', project);
  glowline('pull', '-o', scratch('pulled.glow'));
  glowline('stop');
  assert.deepEqual(fs.readFileSync(scratch('pulled.glow')), compile(project, '--format', '1'));
});

test('what it cannot do is refused with the way to update it', () => {
  const file = projectOf(MATRIX.board, rows, 50);
  const project = JSON.parse(fs.readFileSync(file, 'utf8'));
  const layers = [{ name: 'Always', rules: [{ play: project.patterns[0].name }] }];
  const layered = scratch('layers.glow.json', JSON.stringify({ ...project, version: 2, layers }));
  const program = scratch('newest.glow', compile(file));
  for (const args of [['play', layered], ['save', program], ['set', 'brightness=20'], ['play', file, '--refresh', '5']]) {
    const { status, stderr } = spawnSync(path.join(setting('GLOWLINE_BIN'), 'glowline'), args, { encoding: 'utf8' });
    assert.equal(status, 1);
    assert.match(stderr, /firmware is too old[^]*glowline-bridge\.uf2/);
  }
});
