// The link protocol, written again from docs/link.md, so that the firmware is not tested against
// its own encoder.
import { crc32 } from 'node:zlib';
import { UsbHost } from './usb.js';

const REQUESTS = [
  ...['hello', 'status', 'begin', 'chunk', 'commit', 'play', 'stop', 'pause', 'resume', 'seek', 'finish', 'live'],
  ...['save', 'pull', 'forget', 'scan', 'diagnose', 'gpio', 'boot loader', 'set', 'input', 'choice', 'refresh'],
];
export const [VENDOR, CDC_DATA] = [0xff, 0x0a];
export const NO_PATTERN = 0xffff;

/** @type {(value: number) => number[]} */
export const varint = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...varint(Math.floor(value / 128))]);

/** @type {(value: number) => number[]} */
export const zigzag = (value) => varint(value < 0 ? -2 * value - 1 : 2 * value);

/**
 * Bytes as the varints that they hold.
 * @param {number[]} bytes
 */
export function numbers(bytes) {
  const found = [];
  let digits = [];
  for (const byte of bytes) {
    digits.push(byte & 127);
    if (byte >= 128) continue;
    found.push(digits.reduceRight((value, digit) => value * 128 + digit));
    digits = [];
  }
  return found;
}

/**
 * @param {number} id
 * @param {Iterable<number>} body
 */
export function frame(id, body) {
  const plain = Buffer.from([id & 255, id >> 8, ...body, 0, 0, 0, 0]);
  plain.writeUInt32LE(crc32(plain.subarray(0, -4)), plain.length - 4);
  const encoded = [1];
  let code = 0;
  for (const byte of plain) {
    if (byte !== 0) encoded[code] = encoded.push(byte) - code;
    if (byte === 0 || encoded[code] === 255) code = encoded.push(1) - 1;
  }
  return Buffer.from([...encoded, 0]);
}

/** @param {Buffer} encoded Without its delimiter. */
function unframe(encoded) {
  const bytes = [];
  for (let at = 0; at < encoded.length; at += encoded[at]) {
    bytes.push(...encoded.subarray(at + 1, at + encoded[at]));
    if (encoded[at] < 255 && at + encoded[at] < encoded.length) bytes.push(0);
  }
  const plain = Buffer.from(bytes);
  if (crc32(plain.subarray(0, -4)) !== plain.readUInt32LE(plain.length - 4)) throw new Error('wrong CRC');
  return { id: plain.readUInt16LE(0), body: [...plain.subarray(2, -4)] };
}

export class Link {
  id = 0;

  /**
   * @param {import('./pico.js').Pico} pico
   * @param {number} kind The class of the interface to talk through.
   */
  constructor(pico, kind = VENDOR) {
    this.usb = new UsbHost(pico);
    const pair = this.usb.enumerate().find((one) => one.kind === kind);
    if (!pair) throw new Error(`no interface of class ${kind}`);
    this.pair = pair;
  }

  /** @param {Buffer} bytes */
  send(bytes) {
    this.usb.finish(this.usb.write(this.pair.to, bytes));
  }

  /** The next frame. It fails if the transfer does not end where the frame does. */
  receive() {
    const bytes = this.usb.finish(this.usb.read(this.pair.from, 4096));
    if (bytes.at(-1) !== 0) throw new Error('the transfer ended within a frame');
    return unframe(bytes.subarray(bytes[0] === 0 ? 1 : 0, -1));
  }

  /**
   * Sends a request, and returns the bytes of its reply.
   * @param {string} request
   * @param {number[]} fields
   */
  call(request, ...fields) {
    this.send(frame(++this.id, [REQUESTS.indexOf(request), ...fields]));
    const { id, body } = this.receive();
    if (id !== this.id) throw new Error(`reply ${id} to request ${this.id}`);
    return body;
  }

  /** @type {(request: string, ...fields: number[]) => void} */
  command(request, ...fields) {
    const reply = this.call(request, ...fields);
    if (reply.join() !== '2') throw new Error(`${request} was answered with ${reply}`);
  }

  /** @param {Buffer} program */
  upload(program) {
    this.command('begin', ...varint(program.length));
    for (let at = 0; at < program.length; at += 512) {
      const data = program.subarray(at, at + 512);
      this.command('chunk', ...varint(at), ...varint(data.length), ...data);
    }
    this.command('commit');
  }

  /** @param {number} pattern */
  save(pattern) {
    let reply;
    do reply = this.call('save', ...varint(pattern));
    while (reply[0] === 4);
    if (reply.join() !== '2') throw new Error(`save was answered with ${reply}`);
  }

  status() {
    const [, state, pattern, positionMs, lateFrames, busErrors, isMissing, address] = numbers(this.call('status'));
    return { state, pattern, positionMs, lateFrames, busErrors, missing: isMissing ? address : null };
  }
}
