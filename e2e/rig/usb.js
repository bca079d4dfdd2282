// The host's side of the emulated USB controller, a packet at a time. A transfer is a generator
// that yields whenever the firmware has to run.
const [LENGTH, AVAILABLE, STALLED, FULL] = [0x3ff, 1 << 10, 1 << 11, 1 << 15];
export const PACKET = 64;

/** @typedef {Generator<void, Buffer>} Transfer */

export class Stall extends Error {}

export class UsbHost {
  /** @param {import('./pico.js').Pico} pico */
  constructor(pico) {
    this.pico = pico;
    this.memory = Buffer.from(pico.mcu.usbDPRAM.buffer);
    // rp2040js would take a buffer the moment it is armed, which embassy-rp mistakes for "sent".
    pico.mcu.usbCtrl.DPRAMUpdated = () => {};
  }

  /** Lets the firmware boot, and resets the bus as plugging in does. */
  plugIn() {
    this.pico.run(60);
    this.pico.mcu.usbCtrl.resetDevice();
    this.pico.run(20);
  }

  /**
   * Runs the firmware until a transfer is done.
   * @param {Transfer} transfer
   */
  finish(transfer, withinMs = 5000) {
    const deadline = this.pico.now + withinMs * 1e6;
    for (let step = transfer.next(); ; step = transfer.next()) {
      if (step.done) return step.value;
      if (this.pico.now > deadline || this.pico.exit) throw new Error(`the transfer hangs ${this.pico.exit}`);
      this.pico.run(0.05);
    }
  }

  /**
   * Reads up to a short packet, or `length` bytes.
   * @param {number} endpoint
   * @param {number} length
   * @returns {Transfer}
   */
  *read(endpoint, length) {
    let data = Buffer.alloc(0);
    for (;;) {
      const packet = yield* this.#exchange(endpoint, null);
      data = Buffer.concat([data, packet]);
      if (packet.length < PACKET || data.length >= length) return data;
    }
  }

  /**
   * @param {number} endpoint
   * @param {Buffer} data
   * @returns {Transfer}
   */
  *write(endpoint, data) {
    for (let at = 0; at === 0 || at < data.length; at += PACKET) {
      yield* this.#exchange(endpoint, data.subarray(at, at + PACKET));
    }
    return Buffer.alloc(0);
  }

  /**
   * @param {Buffer} setup
   * @param {Buffer} data
   * @returns {Transfer}
   */
  *control(setup, data = Buffer.alloc(0)) {
    this.memory.fill(0, 0x80, 0x88);
    this.pico.mcu.usbCtrl.sendSetupPacket(setup);
    yield;
    if (setup[0] < 0x80) {
      if (data.length > 0) yield* this.write(0, data);
      return yield* this.read(0, 0);
    }
    const reply = yield* this.read(0, setup.readUInt16LE(6));
    yield* this.write(0, Buffer.alloc(0));
    return reply;
  }

  /** @type {(type: number, request: number, value: number, index?: number, length?: number) => Buffer} */
  request(type, request, value, index = 0, length = 0) {
    const setup = Buffer.from([type, request, ...[value, index, length].flatMap((word) => [word & 255, word >> 8])]);
    return this.finish(this.control(setup));
  }

  /** Addresses and configures the device. Returns its interfaces, each with its bulk endpoints. */
  enumerate() {
    this.plugIn();
    this.request(0, 5, 1);
    const descriptors = this.request(0x80, 6, 0x200, 0, 512);
    this.request(0, 9, 1);
    /** @type {{number: number, kind: number, to: number, from: number}[]} */
    const interfaces = [];
    for (let at = 0; at < descriptors.length; at += descriptors[at]) {
      const [, type, first, attributes, , kind] = descriptors.subarray(at);
      if (type === 4) interfaces.push({ number: first, kind, to: 0, from: 0 });
      if (type === 5 && attributes === 2) interfaces[interfaces.length - 1][first & 0x80 ? 'from' : 'to'] = first & 15;
    }
    return interfaces;
  }

  /**
   * Waits until the firmware has armed a buffer, then fills it with `packet` or empties it.
   * @param {number} endpoint
   * @param {Buffer | null} packet
   * @returns {Transfer}
   */
  *#exchange(endpoint, packet) {
    const out = packet !== null;
    const register = 0x80 + 8 * endpoint + (out ? 4 : 0);
    let state;
    while (!((state = this.memory.readUInt32LE(register)) & (AVAILABLE | STALLED))) yield;
    if (state & STALLED) throw new Stall();
    const controller = this.pico.mcu.usbCtrl;
    const start = controller['getEndpointBufferOffset'](endpoint, out);
    packet?.copy(this.memory, start);
    const filled = packet ? (state & ~LENGTH) | FULL | packet.length : state & ~FULL;
    this.memory.writeUInt32LE((filled & ~AVAILABLE) >>> 0, register);
    controller['indicateBufferReady'](endpoint, out);
    return Buffer.from(this.memory.subarray(start, start + (filled & LENGTH)));
  }
}
