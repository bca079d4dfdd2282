// The image of release 0.1.0, which users have on their bridges. `usb/released.test.js` has the
// command line talk to it.
import assert from 'node:assert/strict';
import test from 'node:test';
import { Chips } from '../rig/chips.js';
import { BOARDS, duties, threeRows } from '../rig/expect.js';
import { Link, numbers } from '../rig/link.js';
import { Pico, RELEASED_UF2 } from '../rig/pico.js';
import { compile, projectOf, setting } from '../rig/tools.js';

for (const board of BOARDS) {
  test(`the released image plays format 1 on ${board.board}, and what it saved outlasts the update`, () => {
    const rows = threeRows(board.channels);
    const released = new Pico(new Chips([board.address]), { uf2: RELEASED_UF2 });
    const link = new Link(released);
    // The link's version, and the newest format.
    assert.deepEqual(numbers(link.call('hello', 42)).slice(6, 8), [1, 1]);
    link.upload(compile(projectOf(board.board, rows, 200), '--format', '1'));
    link.save(0);
    link.command('play', 0);

    const updated = new Pico(new Chips([board.address]), { flash: released.mcu.flash, uf2: setting('GLOWLINE_UF2') });
    for (const pico of [released, updated]) {
      for (const frame of [0, 1, 2, 3]) {
        pico.run(frame === 0 ? 100 : 200);
        assert.deepEqual(duties(pico.chips, board, pico.now), rows[frame % 3]);
      }
    }
    assert.deepEqual(numbers(new Link(updated).call('hello', 42)).slice(6, 8), [1, 2]);
  });
}
