import assert from 'node:assert/strict';
import test from 'node:test';
import { Chips } from '../rig/chips.js';
import { BOARDS, duties, threeRows } from '../rig/expect.js';
import { Link } from '../rig/link.js';
import { Pico } from '../rig/pico.js';
import { compile, projectOf } from '../rig/tools.js';

for (const board of BOARDS) {
  test(`the image takes a program over USB and plays it on ${board.board}`, () => {
    const rows = threeRows(board.channels);
    const pico = new Pico(new Chips([board.address]));
    const link = new Link(pico);
    assert.deepEqual(link.call('hello', 42).slice(0, 6), [0, 42, ...Buffer.from('GLOW')]);
    link.upload(compile(projectOf(board.board, rows, 50)));
    assert.deepEqual(pico.chips.transfers, []);

    link.command('play', 0);
    const start = pico.now;
    pico.run(250);
    for (const frame of [0, 1, 2, 3, 4]) {
      assert.deepEqual(duties(pico.chips, board, start + (frame * 50 + 30) * 1e6), rows[frame % 3]);
    }
    link.command('stop');
    assert.deepEqual(duties(pico.chips, board, pico.now), rows[0].map(() => 0));
  });
}
