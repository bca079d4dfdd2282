import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { serveSite } from '../rig/chromium.js';
import { scratch, setting } from '../rig/tools.js';
import { expect, expectMotion, test } from './fixtures.js';

test('a burst of connections is answered while all of them stay open', async ({ site }) => {
  const { port, pathname } = new URL(site.url);
  const sockets = Array.from({ length: 100 }, () => net.connect(Number(port), '127.0.0.1'));
  for (const socket of sockets) socket.write(`HEAD ${pathname} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`);
  const replies = await Promise.all(sockets.map((socket) => once(socket, 'data')));
  for (const reply of replies) expect(String(reply)).toMatch(/^HTTP\/1.1 200 .*cache-control: no-cache/s);
  for (const socket of sockets) socket.destroy();
});

test('only the files that people link to keep their plain names', () => {
  const folder = setting('GLOWLINE_SITE');
  /** @param {string} name */
  const digest = (name) => createHash('sha256').update(fs.readFileSync(path.join(folder, name))).digest('hex');
  const plain = fs.readdirSync(folder).filter((name) => !name.includes(`.${digest(name).slice(0, 12)}.`));
  expect(plain.sort()).toEqual(['glow.schema.json', 'glowline-bridge.uf2', 'index.html', 'offline.js']);
});

test('an open page keeps its own release when the server has the next', async ({ context, page, site, user }) => {
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await site.close();
  const folder = scratch('next release');
  fs.mkdirSync(folder);
  fs.copyFileSync(path.join(setting('GLOWLINE_SITE'), 'offline.js'), path.join(folder, 'offline.js'));
  const list = '<script type="application/json" id="files">{"next.js": "next.0123456789ab.js"}</script>';
  fs.writeFileSync(path.join(folder, 'index.html'), `<link rel="icon" href="data:,">${list}`);
  fs.writeFileSync(path.join(folder, 'next.0123456789ab.js'), '');
  const next = await serveSite(Number(new URL(site.url).port), folder);
  const other = await context.newPage();
  await other.goto(next.url);
  const announce = () => other.evaluate(() => navigator.serviceWorker.controller.postMessage([]));
  const kept = () => other.evaluate(async () => (await (await caches.open(location.href)).keys()).map(({ url }) => url).sort());
  await announce();
  await expect.poll(kept).toContain(`${next.url}next.0123456789ab.js`);

  // The example, the export's worker and its code are all fetched only now.
  await (await context.newCDPSession(page)).send('Network.clearBrowserCache');
  await page.bringToFront();
  await user.click(/^Hearth /);
  await expectMotion(user.preview);
  await user.click('Export');
  expect((await user.download('Download file')).length).toBeGreaterThan(0);

  await page.close();
  await expect.poll(() => announce().then(kept)).toEqual([next.url, `${next.url}next.0123456789ab.js`]);
  await next.close();
});
