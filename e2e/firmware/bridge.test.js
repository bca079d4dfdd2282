import assert from 'node:assert/strict';
import test from 'node:test';
import { Chips } from '../rig/chips.js';
import { BOARDS, duties, noisyRows, threeRows } from '../rig/expect.js';
import { Link, numbers, varint } from '../rig/link.js';
import { Pico } from '../rig/pico.js';
import { compile, projectOf } from '../rig/tools.js';

const [SMALL, , MATRIX] = BOARDS;

function playing(board, rows = threeRows(board.channels), addresses = [board.address]) {
  const pico = new Pico(new Chips(addresses));
  const link = new Link(pico);
  link.upload(compile(projectOf(board.board, rows, 50)));
  link.command('play', 0);
  const start = pico.now;
  const showsItsFrame = () => {
    const frame = Math.ceil((pico.now - start) / 50e6);
    pico.run((start - pico.now) / 1e6 + frame * 50 + 30);
    assert.deepEqual(duties(pico.chips, board, pico.now), rows[frame % rows.length]);
  };
  return { pico, link, showsItsFrame };
}

test('a saved program plays after a reboot with no host, and a pin chooses its pattern', () => {
  const [first, second] = [[[1, 2, 3, 4, 5, 6]], threeRows(6)];
  const program = compile(projectOf(SMALL.board, second, 50, projectOf(SMALL.board, first, 50)));
  const before = new Pico(new Chips([SMALL.address]));
  const link = new Link(before);
  link.upload(program);
  link.save(1);

  const pico = new Pico(new Chips([SMALL.address]), { flash: before.mcu.flash });
  pico.run(200);
  assert.deepEqual(duties(pico.chips, SMALL, pico.chips.transfers[0].at + 80e6), second[1]);
  assert.equal(pico.mcu.gpio[6].outputValue, true);
  pico.mcu.gpio[10].setInputValue(false);
  pico.run(60);
  assert.deepEqual(duties(pico.chips, SMALL, pico.now), first[0]);
  const length = varint(program.length);
  assert.deepEqual(new Link(pico).call('pull', 0), [5, ...length, ...length, ...program]);
});

test('a program that is too large for RAM plays from flash', () => {
  const rows = noisyRows(720);
  assert.ok(compile(projectOf(MATRIX.board, rows, 50)).length > 128 * 1024);
  playing(MATRIX, rows).showsItsFrame();
});

test('a scan finds each chip at 100 kHz, with no data and no read', () => {
  const pico = new Pico(new Chips([0x53, 0x64, 0x77]));
  assert.deepEqual(new Link(pico).call('scan'), [6, 3, 0x53, 0x64, 0x77, 0]);
  assert.deepEqual(pico.chips.transfers.map(({ khz, read, bytes }) => [khz, read, bytes.length]), Array(3).fill([100, false, 1]));
});

test('the bus runs at the speed of the program, or of a slower chip that is on it', () => {
  for (const [addresses, khz] of [[[0x50], 1000], [[0x50, 0x74], 400]]) {
    assert.equal(playing(MATRIX, undefined, addresses).pico.chips.transfers.at(-1).khz, khz);
  }
});

test('open and shorted LEDs are read out, and the pattern plays on', () => {
  const { pico, link, showsItsFrame } = playing(MATRIX);
  pico.chips.faults = ['open 80 17', 'short 80 191'];
  const zeros = (count) => Array(count).fill(0);
  assert.deepEqual(numbers(link.call('diagnose', 0x50)), [7, 0, 2, ...zeros(21), 0x8000]);
  pico.chips.faults = [];
  showsItsFrame();
});

test('a chip that stops acknowledging, or holds the bus, is set up again', () => {
  const { pico, link, showsItsFrame } = playing(MATRIX);
  const faults = [(on) => pico.chips.deaf[on ? 'add' : 'delete'](0x50), (on) => (pico.chips.stuck = on)];
  for (const setFault of faults) {
    setFault(true);
    pico.run(300);
    assert.equal(link.status().missing, 0x50);
    setFault(false);
    pico.run(150);
    assert.equal(link.status().missing, null);
    showsItsFrame();
  }
});

test('playback does not wait for a host that reads nothing', () => {
  const { link, showsItsFrame } = playing(SMALL);
  for (let count = 0; count < 20; count++) link.send(Buffer.from([9, 9, 0]));
  showsItsFrame();
  showsItsFrame();
});

test('the watchdog is fed while idle, and fires when the firmware hangs', () => {
  const pico = new Pico(new Chips([]));
  // It is stopped while an upload is checked.
  new Link(pico).upload(compile(projectOf(SMALL.board, threeRows(6), 50)));
  pico.run(20_000);
  assert.equal(pico.exit, '');
  pico.clock.tick(20e9);
  assert.equal(pico.exit, 'watchdog');
});

test('it reboots into the boot loader on request', () => {
  const pico = new Pico(new Chips([]));
  new Link(pico).command('boot loader');
  pico.run(200);
  assert.equal(pico.exit, 'boot loader');
});
