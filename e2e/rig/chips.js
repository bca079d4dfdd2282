// The LED board: a log of I2C traffic, which `glowline-sim` replays whenever it is asked something.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { setting } from './tools.js';

/** @typedef {{at: number, end: number, address: number, khz: number, read: boolean, bytes: number[]}} Transfer */

export class Chips {
  /** @type {Transfer[]} Times are emulated nanoseconds. */
  transfers = [];
  /** @type {Set<number>} Addresses that do not acknowledge for now. */
  deaf = new Set();
  /** Whether a chip holds the bus, so that no transfer ends. */
  stuck = false;
  /** @type {string[]} More lines for the simulator, such as `open 80 5`. */
  faults = [];

  /** @param {number[]} addresses */
  constructor(addresses) {
    this.addresses = addresses;
  }

  /** @param {number} address */
  acknowledges(address) {
    return this.addresses.includes(address) && !this.deaf.has(address);
  }

  /** The last byte of the last transfer, which is a read. */
  lastRead() {
    return Number(this.#replay(Infinity, []).findLast(([kind]) => kind === 'read')?.at(-1));
  }

  /**
   * Each channel's current in mA.
   * @param {number} address
   * @param {number} at
   */
  currents(address, at) {
    const lines = this.#replay(at, [`at ${Math.round(at)}`, `currents ${address}`]);
    return lines.filter(([kind]) => kind === 'currents').flatMap((line) => line.slice(1).map(Number));
  }

  violations() {
    const lines = this.#replay(Infinity, []).filter(([kind]) => kind === 'violation');
    return lines.map((line) => line.join(' '));
  }

  /**
   * @param {number} until
   * @param {string[]} questions
   */
  #replay(until, questions) {
    const traffic = this.transfers.filter(({ at }) => at <= until).flatMap((transfer) => {
      const { at, address, khz, read, bytes } = transfer;
      const line = read ? `read ${address} ${bytes.length}` : `write ${address} ${bytes.join(' ')}`;
      return [`at ${Math.round(at)}`, `khz ${khz}`, line];
    });
    const chips = this.addresses.map((address) => `chip ${address}`);
    const input = [...chips, ...this.faults, ...traffic, ...questions].join('\n');
    const replay = path.join(setting('GLOWLINE_BIN'), 'examples/replay');
    return execFileSync(replay, { input, encoding: 'utf8' }).split('\n').map((line) => line.split(' '));
  }
}
