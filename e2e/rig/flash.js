// rp2040js has no flash chip, so this stands in for one: for the boot ROM's routines, and for the
// one command that the firmware sends by itself. Erasing and writing take no emulated time.
const XIP_CTRL = 0x14000;
const SSI = 0x18000;
const [SSI_DATA, READ_UNIQUE_ID] = [0x60, 0x4b];

export const UNIQUE_ID = 'E660583883265C2F';

/**
 * Returns what to do in place of the ROM's code at some addresses.
 * @param {import('rp2040js').RP2040} mcu
 * @param {() => void} onBootLoader
 */
export function attachFlash(mcu, onBootLoader) {
  // Unmapped, it reads as all ones, and embassy-rp waits for ever for its stream to drain.
  mcu.peripherals[XIP_CTRL] = { readUint32: () => 0, writeUint32() {}, writeUint32Atomic() {} };
  answerUniqueId(mcu.peripherals[SSI]);

  const args = mcu.core.registers;
  const nothing = () => {};
  /** @type {Record<string, () => void>} */
  const byCode = {
    IF: nothing,
    EX: nothing,
    FC: nothing,
    CX: nothing,
    UB: onBootLoader,
    RE: () => mcu.flash.fill(0xff, args[0], args[0] + args[1]),
    RP() {
      for (let index = 0; index < args[2]; index++) mcu.flash[args[0] + index] &= mcu.readUint8(args[1] + index);
    },
  };
  // The word at 14h points to a table of two-letter codes and addresses.
  const rom = Buffer.from(mcu.bootrom.buffer);
  /** @type {Map<number, () => void>} */
  const routines = new Map();
  for (let entry = rom.readUInt16LE(0x14); rom.readUInt16LE(entry) !== 0; entry += 4) {
    const routine = byCode[rom.toString('latin1', entry, entry + 2)];
    if (routine) routines.set(rom.readUInt16LE(entry + 2) & ~1, routine);
  }
  return routines;
}

/** @param {import('rp2040js').Peripheral} ssi */
function answerUniqueId(ssi) {
  const [read, write] = [ssi.readUint32.bind(ssi), ssi.writeUint32.bind(ssi)];
  /** @type {number[]} */
  let reply = [];
  ssi.writeUint32 = (offset, value) => {
    if (offset === SSI_DATA && (value & 0xff) === READ_UNIQUE_ID) reply = [0, 0, 0, 0, ...Buffer.from(UNIQUE_ID, 'hex')];
    write(offset, value);
  };
  ssi.readUint32 = (offset) => (offset === SSI_DATA && reply.length ? Number(reply.shift()) : read(offset));
}
