import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';

/** The ready-made mono boards, with the mA of one step of duty from each datasheet's formula. */
export const BOARDS = [
  { board: '3196a-mono', address: 0x64, channels: 6, step: 20 / 256 },
  { board: '3216-mono', address: 0x74, channels: 16, step: 20 / 256 },
  { board: '3723-mono', address: 0x50, channels: 192, step: (42 * 255) / 256 / 12.75 / 256 },
];

/**
 * Three frames in which no two neighbours are alike, so that no engine can play them.
 * @param {number} channels
 */
export function threeRows(channels) {
  return [0, 1, 2].map((row) => Array.from({ length: channels }, (_, channel) => (channel * 37 + row * 101 + 5) % 256));
}

/**
 * The duties that a chip shows.
 * @param {import('./chips.js').Chips} chips
 * @param {typeof BOARDS[number]} board
 * @param {number} at
 */
export function duties(chips, { address, step }, at) {
  assert.deepEqual(chips.violations(), []);
  return chips.currents(address, at).map((current) => Math.round(current / step));
}

/**
 * Frames in which every dot of an IS31FL3723 changes each time, to any of 255 levels.
 * @param {number} count
 */
export function busyRows(count) {
  const level = (/** @type {number} */ row, /** @type {number} */ dot) => ((dot * dot + row * (7 + 2 * (dot % 5)) + (row >> 3)) % 255) + 1;
  return Array.from({ length: count }, (_, row) => Array.from({ length: 192 }, (_, dot) => level(row, dot)));
}

/**
 * Frames of an IS31FL3723 that no program can hold in less than a byte a dot.
 * @param {number} count
 */
export function noisyRows(count) {
  return Array.from({ length: count }, (_, row) => [...createHash('shake128', { outputLength: 192 }).update(String(row)).digest()]);
}
