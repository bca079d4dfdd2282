import { Chips } from '../rig/chips.js';
import { CDC_DATA, Link } from '../rig/link.js';
import { Pico, RELEASED_UF2 } from '../rig/pico.js';
import { expect, test } from './fixtures.js';

/** Gives the page a serial port. With none to `exchange` bytes with, it cannot be opened. */
function offerPort() {
  let replies;
  const port = {
    getInfo: () => ({ usbVendorId: 0x1209, usbProductId: 1 }),
    open: async () => {
      if (!globalThis.exchange) throw new DOMException('Failed to open serial port.', 'NetworkError');
    },
    close: async () => {},
    readable: new ReadableStream({ start: (controller) => (replies = controller) }),
    writable: new WritableStream({ write: async (bytes) => replies.enqueue(new Uint8Array(await globalThis.exchange([...bytes]))) }),
  };
  navigator.serial.getPorts = async () => [port];
}

test('an emulated bridge with the first firmware plays patterns, and for layers the panel says how to update', async ({ page, user }) => {
  const chips = new Chips([0x64]);
  const pico = new Pico(chips, { uf2: RELEASED_UF2 });
  const link = new Link(pico, CDC_DATA);
  await page.exposeFunction('exchange', (bytes) => {
    link.send(Buffer.from(bytes));
    return [...link.usb.finish(link.usb.read(link.pair.from, 4096))];
  });
  const lit = () => {
    pico.run(20);
    return chips.currents(0x64, pico.now).map((milliamps) => Number(milliamps > 19)).join('');
  };
  await page.evaluate(offerPort);
  await user.click(/^Status light /, 'Patterns', /^Connected /, 'Bridge', 'Serial port', 'Play pattern');
  await expect.poll(lit).toBe('000111');
  await user.click('Pause', /^Error /, 'Live');
  await expect.poll(lit).toBe('100100');

  const connection = page.getByRole('region', { name: 'Connection' });
  await user.click('Save to bridge');
  await expect(connection).toContainText(/format 1.*glowline-bridge\.uf2/is);
  await user.click('Stop', 'Behaviour');
  await expect(connection).not.toContainText('uf2');
  await user.click('Live');
  await expect(connection).toContainText('glowline-bridge.uf2');
  await expect(connection.getByRole('status')).toHaveText('Connected');
});

test('a serial port that Linux will not open is put down to its permission first', async ({ page, user }) => {
  await page.evaluate(() => Object.defineProperty(navigator, 'userAgent', { value: 'X11; Linux x86_64' }));
  await page.evaluate(offerPort);
  await user.click(/^Ring /, 'Bridge', 'Serial port');
  await expect(page.getByRole('region', { name: 'Connection' })).toContainText(/permission.*udev.*dialout/is);
});
