import assert from 'node:assert/strict';
import test from 'node:test';
import { Chips } from '../rig/chips.js';
import { busyRows } from '../rig/expect.js';
import { UNIQUE_ID } from '../rig/flash.js';
import { CDC_DATA, Link, VENDOR, frame, varint } from '../rig/link.js';
import { Pico } from '../rig/pico.js';
import { compile, projectOf } from '../rig/tools.js';

/** Splits descriptors whose lengths take `width` bytes. */
function split(bytes, width) {
  if (bytes.length === 0) return [];
  const length = bytes.readUIntLE(0, width);
  return [bytes.subarray(0, length), ...split(bytes.subarray(length), width)];
}

test('the descriptors give WebUSB, a serial number, and WinUSB for the vendor interface', () => {
  const { usb, pair } = new Link(new Pico(new Chips([])));
  const device = usb.request(0x80, 6, 0x100, 0, 18);
  assert.ok(device.readUInt16LE(2) >= 0x0201);
  assert.equal(usb.request(0x80, 6, 0x300 | device[16], 0x409, 255).toString('utf16le', 2), UNIQUE_ID);

  const capabilities = split(usb.request(0x80, 6, 0xf00, 0, 255), 1).filter((one) => one[1] === 0x10 && one[2] === 5);
  const platform = (uuid) => capabilities.find((one) => one.toString('hex', 4, 20) === uuid);
  assert.equal(platform('38b60834a909a0478bfda0768815b665').readUInt16LE(20), 0x0100);
  const microsoft = platform('df60ddd88945c74c9cd2659d9e648a9f');
  const set = usb.request(0xc0, microsoft[26], 0, 7, microsoft.readUInt16LE(24));
  assert.equal(set.length, set.readUInt16LE(8));
  const parts = split(set, 2);
  assert.deepEqual(parts.map((part) => part.readUInt16LE(2)), [0, 1, 2, 3, 4]);
  assert.equal(parts[2][4], pair.number);
  assert.equal(parts[3].toString('latin1', 4, 12), 'WINUSB\0\0');
  assert.match(parts[4].toString('utf16le', 8), /^DeviceInterfaceGUIDs\0.\{[-0-9A-F]{36}\}\0\0$/s);
});

for (const [name, kind] of [['vendor interface', VENDOR], ['serial port', CDC_DATA]]) {
  test(`messages of every length get through the ${name}, both ways`, () => {
    const link = new Link(new Pico(new Chips([])), kind);
    const program = compile(projectOf('3723-mono', busyRows(2), 50));
    link.upload(program);
    link.save(0);
    for (let length = 0; length <= 260; length++) {
      // Bytes after a request are ignored.
      assert.equal(link.call('status', ...Array(length).fill(1))[0], 3);
      const reply = link.call('pull', ...varint(program.length - length));
      assert.deepEqual(reply.slice(reply.length - length), [...program.subarray(program.length - length)]);
    }
  });
}

test('a new host finds its answer behind what an old one left', () => {
  const link = new Link(new Pico(new Chips([])));
  for (let id = 100; id < 110; id++) link.send(frame(id, [1]));
  link.send(frame(1, [2, 50]).subarray(0, 4));
  link.usb.request(1, 11, 0, link.pair.number);
  link.send(Buffer.concat([Buffer.of(0), frame(7, [0, 42])]));
  let reply;
  do reply = link.receive();
  while (reply.id !== 7);
  assert.deepEqual(reply.body.slice(0, 2), [0, 42]);
});
