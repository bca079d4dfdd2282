// The browser, and a server for the built editor.
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { setting } from './tools.js';

export const launchOptions = {
  executablePath: process.env.CHROMIUM,
  // Chromium's sandbox refuses to run as root.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
};

/** @type {Record<string, string>} */
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/**
 * Serves the site under a sub-path, which every test thereby exercises.
 * @returns {Promise<{url: string, close: () => void}>}
 */
export function serveSite(port = 0) {
  const prefix = '/some/folder/';
  const server = http.createServer((request, response) => {
    const { pathname } = new URL(request.url ?? '', 'http://127.0.0.1');
    const name = pathname === prefix ? 'index.html' : path.basename(pathname);
    const file = path.join(setting('GLOWLINE_SITE'), name);
    if (!pathname.startsWith(prefix) || !fs.existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { 'Content-Type': TYPES[path.extname(name)] ?? 'application/octet-stream' });
    return response.end(fs.readFileSync(file));
  });
  const close = () => server.close().closeAllConnections();
  return new Promise((resolve) => {
    server.listen(port, '127.0.0.1', () => {
      const address = /** @type {import('node:net').AddressInfo} */ (server.address());
      resolve({ url: `http://127.0.0.1:${address.port}${prefix}`, close });
    });
  });
}
