// The LED board: a log of I2C traffic, which `glowline-sim` replays whenever it is asked something.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { scratch, setting } from './tools.js';

/** @typedef {{at: number, end: number, address: number, khz: number, read: boolean, bytes: number[]}} Transfer */

const simulator = () => path.join(setting('GLOWLINE_BIN'), 'examples/replay');

/**
 * A transfer as lines for the simulator.
 * @param {Transfer} transfer
 */
function script({ at, address, khz, read, bytes }) {
  const line = read ? `read ${address} ${bytes.length}` : `write ${address} ${bytes.join(' ')}`;
  return [`at ${Math.round(at)}`, `khz ${khz}`, line];
}

let conversations = 0;

/**
 * A simulator that stays running, since the bridge reads a matrix twice a second. It takes lines,
 * and gives the next one that it prints. The pipes are named so that they can be used synchronously.
 * @returns {(lines: string[]) => string}
 */
function converse() {
  const pipes = ['to', 'from'].map((way) => scratch(`${way}-simulator-${conversations++}`));
  execFileSync('mkfifo', pipes);
  spawn('sh', ['-c', 'exec "$0" <"$1" >"$2"', simulator(), ...pipes], { stdio: 'ignore' }).unref();
  const [to, from, buffer] = [fs.openSync(pipes[0], 'w'), fs.openSync(pipes[1], 'r'), Buffer.alloc(4096)];
  return (lines) => {
    fs.writeFileSync(to, `${lines.join('\n')}\n`);
    let answer = '';
    while (!answer.endsWith('\n')) {
      const length = fs.readSync(from, buffer);
      if (length === 0) throw new Error('the simulator has ended');
      answer += buffer.toString('utf8', 0, length);
    }
    return answer;
  };
}

export class Chips {
  /** @type {Transfer[]} Times are emulated nanoseconds. */
  transfers = [];
  /** @type {Set<number>} Addresses that do not acknowledge for now. */
  deaf = new Set();
  /** Whether a chip holds the bus, so that no transfer ends. */
  stuck = false;
  /** @type {string[]} More lines for the simulator, such as `open 80 5`. */
  faults = [];
  /** @type {Transfer[]} What the running simulator has not been told. */
  #untold = [];
  /** @type {ReturnType<typeof converse> | undefined} */
  #ask;

  /** @param {number[]} addresses */
  constructor(addresses) {
    this.addresses = addresses;
  }

  /** @param {number} address */
  acknowledges(address) {
    return this.addresses.includes(address) && !this.deaf.has(address);
  }

  /**
   * Logs a transfer, whose bytes are still to come.
   * @param {Transfer} transfer
   */
  begin(transfer) {
    this.transfers.push(transfer);
    this.#untold.push(transfer);
  }

  /** Starts the simulator that answers reads, for a host that would not wait for that. */
  prepare() {
    if (this.#ask) return this.#ask;
    this.#ask = converse();
    this.#ask([...this.addresses.map((address) => `chip ${address}`), `currents ${this.addresses[0]}`]);
    return this.#ask;
  }

  /**
   * The next bytes of the last transfer, which is a read. The chips advance their register address.
   * @param {number} count
   */
  read(count) {
    const read = { .../** @type {Transfer} */ (this.transfers.at(-1)), bytes: Array(count).fill(0) };
    const traffic = this.#untold.splice(0).slice(0, -1).flatMap(script);
    return this.prepare()([...this.faults, ...traffic, ...script(read)]).split(' ').slice(1).map(Number);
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
    const traffic = this.transfers.filter(({ at }) => at <= until).flatMap(script);
    const chips = this.addresses.map((address) => `chip ${address}`);
    const input = [...chips, ...this.faults, ...traffic, ...questions].join('\n');
    return execFileSync(simulator(), { input, encoding: 'utf8' }).split('\n').map((line) => line.split(' '));
  }
}
