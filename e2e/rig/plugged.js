// The emulated bridge, or an emulated I2C adapter, as a real USB device of the Linux guest.
import assert from 'node:assert/strict';
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Chips } from './chips.js';

/**
 * Tries something until it stops throwing. The guest's CPU is emulated too, so all is slow.
 * @template T
 * @param {() => T | Promise<T>} attempt
 * @returns {Promise<T>}
 */
export async function eventually(attempt, withinMs = 180_000) {
  for (const deadline = Date.now() + withinMs; ; await sleep(500)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/**
 * The device file of the I2C adapter whose name begins so, if there is one.
 * @param {string} name
 */
export function adapterNamed(name) {
  const isIt = (/** @type {string} */ bus) => {
    try {
      return fs.readFileSync(`/sys/class/i2c-dev/${bus}/name`, 'utf8').startsWith(name);
    } catch {
      // It is being unplugged.
      return false;
    }
  };
  const bus = fs.readdirSync('/sys/class/i2c-dev').find(isIt);
  return bus && `/dev/${bus}`;
}

/**
 * @param {number[]} addresses
 * @param {'bridge' | 'released' | 'adapter'} device
 */
export async function plugIn(addresses, device = 'bridge') {
  const emulator = fork(path.join(import.meta.dirname, 'usbip.js'), [device, ...addresses.map(String)], { execArgv: [] });
  const isThere = () => fs.existsSync(device === 'adapter' ? (adapterNamed('i2c-tiny-usb') ?? '') : '/dev/ttyACM0');
  await once(emulator, 'message');
  const attach = async () => {
    execFileSync('usbip', ['attach', '--remote', '127.0.0.1', '--busid', '1-1']);
    await eventually(() => assert.ok(isThere(), `the ${device} does not appear`));
  };
  const detach = async () => {
    execFileSync('usbip', ['detach', '--port', '0'], { stdio: 'ignore' });
    while (isThere()) await sleep(200);
  };
  await attach();
  return {
    attach,
    detach,
    /** The chips, with all that has been written to them so far. */
    async board() {
      emulator.send('log');
      const [{ now, transfers }] = await once(emulator, 'message');
      return { now, chips: Object.assign(new Chips(addresses), { transfers }) };
    },
    close: () => emulator.disconnect(),
  };
}
