// The emulated bridge as a real USB device of the Linux guest.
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

/** @param {number[]} addresses */
export async function plugIn(addresses) {
  const emulator = fork(path.join(import.meta.dirname, 'usbip.js'), addresses.map(String), { execArgv: [] });
  await once(emulator, 'message');
  const attach = async () => {
    execFileSync('usbip', ['attach', '--remote', '127.0.0.1', '--busid', '1-1']);
    await eventually(() => fs.statSync('/dev/ttyACM0'));
  };
  const detach = async () => {
    execFileSync('usbip', ['detach', '--port', '0'], { stdio: 'ignore' });
    while (fs.existsSync('/dev/ttyACM0')) await sleep(200);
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
