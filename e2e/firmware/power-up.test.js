import assert from 'node:assert/strict';
import test from 'node:test';
import { crc32 } from 'node:zlib';
import { Chips } from '../rig/chips.js';
import { BOARDS, duties, threeRows } from '../rig/expect.js';
import { Link, varint } from '../rig/link.js';
import { Pico } from '../rig/pico.js';
import { compile, projectOf } from '../rig/tools.js';

const [SMALL, , MATRIX] = BOARDS;
const [SECTOR, FIRST_SLOT, SLOT] = [4096, 128 * 1024, 772 * 1024];

/** @type {(...words: number[]) => Buffer} */
const words = (...values) => Buffer.from(new Uint32Array(values).buffer);

/**
 * A program of format 1 for one IS31FL3723, whose frames have two levels: the slowest kind to check.
 * @param {number} frames
 * @param {number} ms Between frames.
 */
function twoLevels(frames, ms) {
  const [END, WAIT, PALETTE, INDEXED] = [0, 4, 9, 10];
  const frame = (/** @type {number} */ n) => [INDEXED, 1, 26, 7, 192, ...Array(24).fill(n & 255), WAIT, ms];
  const ops = [[PALETTE, 2, 0, 200], ...Array.from({ length: frames }, (_, n) => frame(n)), [END]].flat();
  const head = [1, 2, 0x50, 192, ...varint(1000), 1, END, 1, END, 1, 1, 65, ...varint(frames * ms), 0, ...varint(ops.length)];
  const body = Buffer.from(head.concat(ops));
  return Buffer.concat([Buffer.from('GLOW\x01\0'), words(body.length, crc32(body)), body]);
}

/**
 * The flash of a bridge that has saved a program twice.
 * @param {Buffer} program
 */
function savedTwice(program) {
  const { flash } = new Pico(new Chips([])).mcu;
  for (const sequence of [0, 1]) {
    const header = Buffer.concat([Buffer.from('GLS1'), words(sequence, program.length, 0)]);
    flash.set(Buffer.concat([header, words(crc32(header))]), FIRST_SLOT + sequence * SLOT);
    flash.set(program, FIRST_SLOT + sequence * SLOT + SECTOR);
  }
  return flash;
}

test('the two-level program of these tests passes every check', () => {
  new Link(new Pico(new Chips([]))).upload(twoLevels(9, 20));
});

for (const [what, ms, addresses] of [['plays', 20, [0x50]], ['is one endless frame', 0, [0x50]], ['is that, with no chip', 0, []]]) {
  test(`a host is answered within a second of power-up, if the largest saved program ${what}`, () => {
    const program = twoLevels(25_350, ms);
    assert.ok(program.length > 785_000);
    const pico = new Pico(new Chips(addresses), { flash: savedTwice(program) });
    pico.run(250);
    const link = new Link(pico);
    assert.equal(link.call('hello', 42)[1], 42);
    assert.ok(pico.now < 1e9, `after ${pico.now / 1e6} ms`);
    assert.equal(link.status().state, 2);
  });
}

test('after three restarts with no power cut, the saved program is kept but not played', () => {
  const program = twoLevels(9, 20);
  const [flash, states] = [savedTwice(program), []];
  let pico, link;
  for (let start = 0; start < 4; start++) {
    pico = new Pico(new Chips([0x50]), { flash, restarted: pico });
    link = new Link(pico);
    states.push(link.status().state === 0 ? 'empty' : 'loaded');
  }
  assert.deepEqual(states, ['loaded', 'loaded', 'loaded', 'empty']);
  assert.deepEqual(pico.chips.transfers, []);
  assert.deepEqual(link.call('pull', 0).slice(-program.length), [...program]);
});

test('a matrix is shut down, then SDB rises, and then it is set up', () => {
  const rows = threeRows(192);
  const pico = new Pico(new Chips([MATRIX.address]));
  const link = new Link(pico);
  let rose = Infinity;
  pico.mcu.gpio[6].addListener(() => (rose = pico.mcu.gpio[6].outputValue ? pico.now : Infinity));
  link.upload(compile(projectOf(MATRIX.board, rows, 50)));
  link.command('play', 0);
  const before = pico.chips.transfers.filter(({ at }) => at < rose).map(({ bytes }) => bytes);
  assert.deepEqual(before, [[0xfe, 0xc5], [0xfd, 3], [0x00, 0]]);
  assert.deepEqual(duties(pico.chips, MATRIX, pico.now), rows[0]);
});

test('SDA and SCL have 12 mA of drive, also after the bus was cleared', () => {
  const pico = new Pico(new Chips([SMALL.address]));
  pico.run(60);
  // DRIVE is bits 5 and 4 of a pad's register.
  assert.deepEqual([4, 5].map((pin) => (pico.mcu.gpio[pin].padValue >> 4) & 3), [3, 3]);
});

test('a STOP that noise left on an idle bus does not make a scan find a chip', () => {
  const pico = new Pico(new Chips([0x64]));
  const link = new Link(pico);
  const [I2C0, STOP_DET] = [0x40044, 1 << 9];
  pico.mcu.peripherals[I2C0].setInterrupts(STOP_DET);
  assert.deepEqual(link.call('scan'), [6, 1, 0x64, 0]);
});
