import assert from 'node:assert/strict';
import fs from 'node:fs';
import test from 'node:test';
import { Chips } from '../rig/chips.js';
import { BOARDS, duties } from '../rig/expect.js';
import { Link, NO_PATTERN, varint, zigzag } from '../rig/link.js';
import { Pico } from '../rig/pico.js';
import { compile, projectOf, scratch } from '../rig/tools.js';

const [, , MATRIX] = BOARDS;
const [BRIGHTNESS, POWER, ERROR] = [0, 1, 3];
const [CALM, ALARM] = [40, 200].map((duty) => Array(192).fill(duty));

/** A program that is calm until `error` is set, by a host or by a switch on GP12. */
function program() {
  const file = projectOf(MATRIX.board, [ALARM], 50, projectOf(MATRIX.board, [CALM], 50));
  const project = JSON.parse(fs.readFileSync(file, 'utf8'));
  const [calm, alarm] = project.patterns.map((/** @type {{name: string}} */ { name }) => name);
  const inputs = [{ name: 'error', kind: 'switch', pin: 'GP12' }];
  const layers = [{ name: 'State', rules: [{ when: { error: true }, play: alarm }, { play: calm }] }];
  return compile(scratch('layers.glow.json', JSON.stringify({ ...project, version: 2, inputs, layers })));
}

/** @type {(pico: Pico, ms: number) => number[]} */
function lightAfter(pico, ms) {
  pico.run(ms);
  return duties(pico.chips, MATRIX, pico.now);
}

test('the image follows an input from USB, and tells what it is', () => {
  const pico = new Pico(new Chips([MATRIX.address]));
  const link = new Link(pico);
  link.upload(program());
  link.command('play', ...varint(NO_PATTERN));
  assert.deepEqual(lightAfter(pico, 20), CALM);
  link.command('set', ERROR, ...zigzag(1));
  assert.deepEqual(lightAfter(pico, 20), ALARM);
  // Four inputs; a switch from 0 to 1, at 1.
  assert.deepEqual(link.call('input', ERROR), [9, 4, 5, ...Buffer.from('error'), 1, 0, 2, 2]);
  assert.deepEqual(link.call('set', ERROR, ...zigzag(2)), [1, 14, ERROR, 4, 0, 2]);

  link.command('set', BRIGHTNESS, ...zigzag(50));
  assert.ok(lightAfter(pico, 20).every((duty) => Math.abs(duty - 100) <= 1));
  link.command('set', POWER, ...zigzag(0));
  assert.deepEqual(lightAfter(pico, 20), Array(192).fill(0));
  const { length } = pico.chips.transfers;
  pico.run(3000);
  assert.equal(pico.chips.transfers.length, length);
});

test('a saved program follows a switch with no host', () => {
  const before = new Pico(new Chips([MATRIX.address]));
  const link = new Link(before);
  link.upload(program());
  link.save(NO_PATTERN);

  const pico = new Pico(new Chips([MATRIX.address]), { flash: before.mcu.flash });
  assert.deepEqual(lightAfter(pico, 100), CALM);
  for (const [high, light] of [[false, ALARM], [true, CALM]]) {
    pico.mcu.gpio[12].setInputValue(high);
    assert.deepEqual(lightAfter(pico, 50), light);
  }
  // memory.x promises 80 KiB.
  for (const { stackBytes } of [before, pico]) assert.ok(stackBytes < 72 * 1024, `${stackBytes} bytes of stack`);
});
