// A Raspberry Pi Pico in rp2040js, running the bridge's UF2. Time is counted in cycles of 125 MHz.
import fs from 'node:fs';
import path from 'node:path';
import { Simulator } from 'rp2040js';
import { attachFlash } from './flash.js';
import { attachI2c } from './i2c.js';
import { setting } from './tools.js';

export const RELEASED_UF2 = path.join(import.meta.dirname, '../fixtures/bridge-0.1.0.uf2');

const CYCLE_NS = 8;
const FLASH_START = 0x1000_0000;
const [RAM_START, RAM_END] = [0x2000_0000, 0x2004_2000];
const ROM_END = 0x4000;
const WATCHDOG = 0x40058;
/** The watchdog's registers that outlast a restart, but for the boot ROM's. */
const SCRATCH = [0x0c, 0x10, 0x14, 0x18];
/** SDA, SCL, INTB, V_BM and the triggers, which idle high. */
const PULLED_UP = [4, 5, 7, 8, 10, 11, 12, 13, 14, 15];

export class Pico {
  /** How the firmware left, if it did: by the watchdog, or for the boot loader. */
  exit = '';
  /** The most stack that the firmware has used. */
  stackBytes = 0;
  /** @type {import('rp2040js').Peripheral} */
  watchdog;

  /**
   * @param {import('./chips.js').Chips} chips
   * @param {object} [options]
   * @param {Uint8Array} [options.flash] What an earlier run left in flash.
   * @param {string} [options.uf2] An image to copy onto it. Without `flash`, it is the one just built.
   * @param {Pico} [options.restarted] An earlier run that ended with no power cut.
   */
  constructor(chips, { flash, uf2 = flash ? undefined : setting('GLOWLINE_UF2'), restarted } = {}) {
    const simulator = new Simulator();
    this.chips = chips;
    this.mcu = simulator.rp2040;
    this.clock = simulator.clock;
    const ignore = () => {};
    // rp2040js only logs SEV. The event that it sets is how a task that yields gets to run again.
    const info = (/** @type {string} */ _, /** @type {string} */ message) => {
      if (message === 'SEV') this.mcu.core.eventRegistered = true;
    };
    this.mcu.logger = { debug: ignore, info, warn: ignore, error: console.error };
    this.mcu.loadBootrom(new Uint32Array(new Uint8Array(fs.readFileSync(setting('GLOWLINE_BOOTROM'))).buffer));
    this.mcu.flash.fill(0xff).set(flash ?? []);
    if (uf2) copyImage(fs.readFileSync(uf2), this.mcu.flash);
    this.mcu.core.PC = FLASH_START;
    this.routines = attachFlash(this.mcu, () => (this.exit = 'boot loader'));
    const watchdog = this.mcu.peripherals[WATCHDOG];
    this.watchdog = watchdog;
    const onWatchdogTrigger = () => {
      this.exit = 'watchdog';
      // Left enabled, it would fire again and again at the same instant.
      watchdog.writeUint32(0, 0);
    };
    Object.assign(watchdog, { onWatchdogTrigger });
    for (const offset of SCRATCH) watchdog.writeUint32(offset, restarted?.watchdog.readUint32(offset) ?? 0);
    PULLED_UP.forEach((pin) => this.mcu.gpio[pin].setInputValue(true));
    attachI2c(this.mcu, this.clock, chips);
  }

  /** Emulated nanoseconds since power-up. */
  get now() {
    return this.clock.nanos;
  }

  /** @param {number} ms */
  run(ms) {
    const { core } = this.mcu;
    const end = this.now + ms * 1e6;
    while (this.clock.nanos < end && !this.exit) {
      const routine = core.PC < ROM_END && this.routines.get(core.PC);
      if (core.waiting) {
        this.clock.tick(Math.min(this.clock.nanosToNextAlarm || 1000, end - this.now));
      } else if (routine) {
        routine();
        core.PC = core.LR & ~1;
      } else {
        this.clock.tick(core.executeInstruction() * CYCLE_NS);
        // The boot stage runs before the stack is set up.
        if (RAM_END - core.SP > this.stackBytes && core.PC >= FLASH_START + 256 && core.SP >= RAM_START) this.stackBytes = RAM_END - core.SP;
      }
    }
  }
}

/**
 * Writes a UF2 to flash, as the boot loader would.
 * @param {Buffer} uf2
 * @param {Uint8Array} image
 */
function copyImage(uf2, image) {
  for (let at = 0; at < uf2.length; at += 512) {
    const block = uf2.subarray(at, at + 512);
    const magic = [0, 4, 28, 508].map((offset) => block.readUInt32LE(offset).toString(16)).join();
    if (magic !== 'a324655,9e5d5157,e48bff56,ab16f30') throw new Error('not a UF2 block for the RP2040');
    image.set(block.subarray(32, 32 + block.readUInt32LE(16)), block.readUInt32LE(12) - FLASH_START);
  }
}
