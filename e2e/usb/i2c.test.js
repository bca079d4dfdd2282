// `--i2c`, through the kernel's i2c-dev and i2c-tiny-usb onto simulated chips.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { BOARDS, duties, threeRows } from '../rig/expect.js';
import { adapterNamed, plugIn } from '../rig/plugged.js';
import { glowline, projectOf, scratch, setting } from '../rig/tools.js';

const [SMALL, , MATRIX] = BOARDS;
const binary = path.join(setting('GLOWLINE_BIN'), 'glowline');
/** @type {(args: string[]) => string} */
const failure = (args) => spawnSync(binary, args, { encoding: 'utf8' }).stderr;
const rows = threeRows(192);
let adapter, bus;

before(async () => {
  adapter = await plugIn([MATRIX.address, 0x75], 'adapter');
  bus = adapterNamed('i2c-tiny-usb');
});
after(() => adapter.detach().finally(adapter.close));

test('glowline scans and diagnoses the chips of a Linux bus', () => {
  assert.match(glowline('scan', '--i2c', bus), /^0x50 .*3723.*\n0x75 .*3216.*\n$/);
  assert.match(glowline('diagnose', '--i2c', bus, '--address', '0x50'), /^0x50: 0 open/);
});

test('glowline plays a pattern on it, and leaves it dark', async () => {
  const earlier = (await adapter.board()).chips.transfers.length;
  assert.match(glowline('play', projectOf(MATRIX.board, rows, 2000), '--i2c', bus, '--duration', '7.5'), /0 bus errors/);
  const { chips, now } = await adapter.board();
  const start = chips.transfers.slice(earlier).find(({ bytes }) => bytes.length === 193).at;
  for (const frame of [0, 1, 2, 3]) assert.deepEqual(duties(chips, MATRIX, start + (frame * 2 + 1) * 1e9), rows[frame % 3]);
  assert.deepEqual(duties(chips, MATRIX, now + 1e9), Array(192).fill(0));
});

test('each failure has its own message and remedy', () => {
  assert.match(failure(['scan', '--i2c', '/dev/i2c-99']), new RegExp(`no bus /dev/i2c-99\nChoose from .*${bus}`));
  assert.match(failure(['play', projectOf(SMALL.board, threeRows(6), 50), '--i2c', bus]), /no chip answers at 0x64\nCheck/);

  const copy = scratch('glowline', fs.readFileSync(binary));
  [path.dirname(copy), copy].forEach((file) => fs.chmodSync(file, 0o755));
  assert.match(spawnSync(copy, ['scan', '--i2c', bus], { encoding: 'utf8', uid: 65534 }).stderr, /no permission.*\n.*usermod/);

  // The guest loads i2c-stub, which is the kernel's own adapter that does only SMBus.
  assert.match(failure(['scan', '--i2c', adapterNamed('SMBus stub')]), /only SMBus.*\nUse another bus/);
});

test('an address that a kernel driver holds is left alone, and the remedy frees it', async () => {
  fs.writeFileSync(`/sys/bus/i2c/devices/${path.basename(bus)}/new_device`, 'dummy 0x50');
  const earlier = (await adapter.board()).chips.transfers.length;
  const refusal = failure(['play', projectOf(MATRIX.board, rows, 50), '--i2c', bus]);
  assert.match(refusal, /a kernel driver holds address 0x50/);
  const scan = spawnSync(binary, ['scan', '--i2c', bus], { encoding: 'utf8' });
  assert.match(scan.stdout, /^0x75 /);
  assert.match(scan.stderr, /a kernel driver holds address 0x50/);
  assert.ok((await adapter.board()).chips.transfers.slice(earlier).every(({ address }) => address !== 0x50));

  execFileSync('sh', ['-c', refusal.split('`')[1].replace('sudo ', '')]);
  assert.match(glowline('scan', '--i2c', bus), /^0x50 /);
});
