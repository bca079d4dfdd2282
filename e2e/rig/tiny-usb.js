// An i2c-tiny-usb adapter with simulated chips on its bus. Linux has a driver for it, and so gives
// it a /dev/i2c-N. It has only the control endpoint, and stands where the emulated bridge does.
import { Stall } from './usb.js';

const [GET_FUNCTIONS, SET_DELAY, GET_STATUS, TRANSFER] = [1, 2, 3, 4];
const [GET_DESCRIPTOR, SET_CONFIGURATION, SET_INTERFACE] = [6, 9, 11];
const [ACKNOWLEDGED, NOT_ACKNOWLEDGED] = [1, 2];
const PLAIN_I2C = 1;

/** @type {Record<number, number[]>} The device, 0403:C631, and one vendor interface with no endpoint. */
const DESCRIPTORS = {
  1: [18, 1, 0x10, 1, 0xff, 0, 0, 64, 0x03, 0x04, 0x31, 0xc6, 0, 1, 0, 0, 0, 1],
  2: [9, 2, 18, 0, 1, 1, 0, 0x80, 5, 9, 4, 0, 0, 0, 0xff, 0, 0, 0],
};

export class TinyUsb {
  #status = 0;

  /** @param {import('./chips.js').Chips} chips */
  constructor(chips) {
    this.chips = chips;
  }

  /** Real nanoseconds, since the host's own clock times the frames. */
  get now() {
    return performance.now() * 1e6;
  }

  /**
   * @param {Buffer} setup
   * @param {Buffer} data
   * @returns {number[]} What goes to the host.
   */
  control(setup, data) {
    const [type, request] = setup;
    const [value, index, length] = [2, 4, 6].map((offset) => setup.readUInt16LE(offset));
    const isVendor = (type & 0x60) === 0x40;
    if (!isVendor && request === GET_DESCRIPTOR && DESCRIPTORS[value >> 8]) return DESCRIPTORS[value >> 8].slice(0, length);
    if (!isVendor && [SET_CONFIGURATION, SET_INTERFACE].includes(request)) return [];
    if (!isVendor) throw new Stall();
    if (request === GET_FUNCTIONS) return [PLAIN_I2C, 0, 0, 0];
    if (request === SET_DELAY) return [];
    if (request === GET_STATUS) return [this.#status];
    // The two low bits say whether a message is the first or the last of its transaction.
    if ((request & ~3) === TRANSFER) return this.#transfer(index, type & 0x80 ? length : 0, data);
    throw new Stall();
  }

  /**
   * @param {number} address
   * @param {number} toRead
   * @param {Buffer} data
   */
  #transfer(address, toRead, data) {
    const { chips, now } = this;
    const answer = Array(toRead).fill(0);
    this.#status = chips.acknowledges(address) ? ACKNOWLEDGED : NOT_ACKNOWLEDGED;
    if (this.#status === NOT_ACKNOWLEDGED) return answer;
    chips.begin({ at: now, end: now, address, khz: 400, read: toRead > 0, bytes: toRead > 0 ? answer : [...data] });
    return toRead > 0 ? chips.read(toRead) : [];
  }
}
