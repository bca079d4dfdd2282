// Wires the emulated I2C0 to a board. Each byte takes nine of the clocks that the firmware has set
// up, and START and STOP one each.
import { I2CMode, RPI2C } from 'rp2040js';

const [I2C0, I2C0_IRQ, INTERRUPT_MASK] = [0x40044, 23, 0x30];
const [RESETS, RESET_I2C0] = [0x4000c, 1 << 3];

/**
 * @param {import('rp2040js').RP2040} mcu
 * @param {import('rp2040js').Simulator['clock']} clock
 * @param {import('./chips.js').Chips} chips
 */
export function attachI2c(mcu, clock, chips) {
  // rp2040js does not reset a peripheral when asked to, so give the firmware a new one.
  const resets = mcu.peripherals[RESETS];
  const write = resets.writeUint32.bind(resets);
  resets.writeUint32 = (offset, value) => {
    if (offset === 0 && value & RESET_I2C0) mcu.peripherals[I2C0] = controller(mcu, clock, chips);
    write(offset, value);
  };
  mcu.peripherals[I2C0] = controller(mcu, clock, chips);
}

/** @type {(...args: Parameters<typeof attachI2c>) => RPI2C} */
function controller(mcu, clock, chips) {
  const i2c = new RPI2C(mcu, 'I2C0', I2C0_IRQ);
  // rp2040js drops writes to the interrupt mask, so an async transfer would never wake.
  const write = i2c.writeUint32.bind(i2c);
  i2c.writeUint32 = (offset, value) => {
    if (offset !== INTERRUPT_MASK) return write(offset, value);
    i2c.intEnable = value & 0x1fff;
    return i2c.checkInterrupts();
  };

  const cycles = () => i2c.sclLowPeriod + i2c.sclHighPeriod;
  /** @type {(clocks: number, then: () => void) => void} */
  const after = (clocks, then) => {
    if (!chips.stuck) clock.createAlarm(then).schedule(clocks * cycles() * 8);
  };
  /** @type {import('./chips.js').Transfer} */
  let transfer;
  i2c.onConnect = (address, mode) => {
    const khz = Math.round(125_000 / cycles() / 10) * 10;
    transfer = { at: clock.nanos, end: Infinity, address, khz, read: mode === I2CMode.Read, bytes: [] };
    const acknowledged = chips.acknowledges(address);
    if (acknowledged && !chips.stuck) chips.begin(transfer);
    after(10, () => i2c.completeConnect(acknowledged));
  };
  i2c.onWriteByte = (value) => {
    transfer.bytes.push(value);
    after(9, () => i2c.completeWrite(true));
  };
  i2c.onReadByte = () => {
    transfer.bytes.push(0);
    after(9, () => i2c.completeRead(chips.read(1)[0]));
  };
  i2c.onStop = () => {
    after(1, () => {
      transfer.end = clock.nanos;
      i2c.completeStop();
    });
  };
  return i2c;
}
