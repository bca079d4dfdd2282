// A process that runs an emulated device and exports it over USB/IP on loopback, for Linux's
// vhci-hcd to plug in. Its arguments are a key of `DEVICES`, and the chips' addresses. Any message
// from its parent is answered with the I2C log. The wire format is in the kernel's usbip_protocol.rst.
import net from 'node:net';
import { Chips } from './chips.js';
import { Pico, RELEASED_UF2 } from './pico.js';
import { TinyUsb } from './tiny-usb.js';
import { Stall, UsbHost } from './usb.js';

const [SUBMIT, COMPLETE, UNLINKED] = [1, 3, 4];
const [STALLED, CANCELLED] = [-32, -104];
const HEADER = 48;

/**
 * @typedef {object} Device
 * @property {() => void} plugIn
 * @property {(setup: Buffer, endpoint: number, toRead: number | null, data: Buffer) => import('./usb.js').Transfer} begin
 * @property {() => void} run Lets a little time pass.
 * @property {() => number} now
 */

/** @type {(pico: Pico) => Device} */
function bridge(pico) {
  const usb = new UsbHost(pico);
  return {
    plugIn: () => usb.plugIn(),
    begin(setup, endpoint, toRead, data) {
      if (endpoint === 0) return usb.control(setup, data);
      return toRead === null ? usb.write(endpoint, data) : usb.read(endpoint, toRead);
    },
    run: () => pico.run(0.25),
    now: () => pico.now,
  };
}

/** @type {(tiny: TinyUsb) => Device} */
function adapter(tiny) {
  return {
    plugIn() {},
    *begin(setup, _endpoint, _toRead, data) {
      yield;
      return Buffer.from(tiny.control(setup, data));
    },
    run() {},
    now: () => tiny.now,
  };
}

/** @type {Record<string, (chips: Chips) => Device>} */
const DEVICES = {
  bridge: (chips) => bridge(new Pico(chips)),
  released: (chips) => bridge(new Pico(chips, { uf2: RELEASED_UF2 })),
  adapter: (chips) => adapter(new TinyUsb(chips)),
};

const chips = new Chips(process.argv.slice(3).map(Number));
chips.prepare();
const device = DEVICES[process.argv[2]](chips);
/** @type {Map<number, {number: number, sent: number | null, transfer: import('./usb.js').Transfer}[]>} */
const pipes = new Map();
/** @type {net.Socket | undefined} */
let kernel;

/**
 * @param {number} size
 * @param {Record<number, number>} words By their offsets.
 */
function record(size, words) {
  const bytes = Buffer.alloc(size);
  for (const [offset, word] of Object.entries(words)) bytes.writeUInt32BE(word >>> 0, Number(offset));
  return bytes;
}

/** @param {net.Socket} socket */
async function serve(socket) {
  const chunks = socket.setNoDelay()[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);
  const take = async (/** @type {number} */ count) => {
    while (unread.length < count) unread = Buffer.concat([unread, (await chunks.next()).value]);
    const taken = unread.subarray(0, count);
    unread = unread.subarray(count);
    return taken;
  };
  const busId = (await take(40)).subarray(8);
  device.plugIn();
  pipes.clear();
  kernel = socket;
  // OP_REP_IMPORT: bus 1, device 1, full speed.
  socket.write(Buffer.concat([record(264, { 0: 0x0111_0003 }), busId, record(24, { 0: 1, 4: 1, 8: 2 })]));
  for (;;) {
    const header = await take(HEADER);
    const [kind, number, , toHost, endpoint, victim, length] = Array.from({ length: 7 }, (_, word) => header.readUInt32BE(4 * word));
    if (kind !== SUBMIT) {
      const pipe = [...pipes.values()].find((queue) => queue.some((urb) => urb.number === victim));
      pipe?.splice(pipe.findIndex((urb) => urb.number === victim), 1);
      socket.write(record(HEADER, { 0: UNLINKED, 4: number, 20: pipe ? CANCELLED : 0 }));
      continue;
    }
    const data = await take(toHost ? 0 : length);
    const transfer = device.begin(header.subarray(40), endpoint, toHost ? length : null, data);
    const pipe = toHost ? -endpoint || 0 : endpoint;
    pipes.set(pipe, [...(pipes.get(pipe) ?? []), { number, sent: toHost ? null : length, transfer }]);
  }
}

/** Moves the first transfer of each pipe on, and lets the device run. */
function step() {
  for (const queue of [...pipes.values()].filter((queue) => queue.length > 0)) {
    const { number, sent, transfer } = queue[0];
    try {
      const { done, value } = transfer.next();
      if (!done) continue;
      kernel?.write(Buffer.concat([record(HEADER, { 0: COMPLETE, 4: number, 24: sent ?? value.length }), value]));
    } catch (error) {
      if (!(error instanceof Stall)) throw error;
      kernel?.write(record(HEADER, { 0: COMPLETE, 4: number, 20: STALLED }));
    }
    queue.shift();
  }
  device.run();
}

setInterval(() => Array.from({ length: 12 }, step), 3);
process.on('message', () => process.send?.({ now: device.now(), transfers: chips.transfers }));
process.on('disconnect', () => process.exit());
// A connection ends when the device is unplugged.
const server = net.createServer((socket) => serve(socket).catch(() => socket.destroy()));
server.listen(3240, '127.0.0.1', () => process.send?.('listening'));
