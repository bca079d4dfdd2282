import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import test from 'node:test';
import { chromium } from '@playwright/test';
import { launchOptions } from '../rig/chromium.js';
import { scratch, setting } from '../rig/tools.js';
import { User } from '../rig/user.js';

test('the archive, unpacked anywhere, serves the editor and nothing else', async (t) => {
  const folder = scratch('some folder');
  fs.mkdirSync(folder);
  execFileSync('tar', ['-xzf', setting('GLOWLINE_ARCHIVE'), '--strip-components=1', '-C', folder]);
  for (const file of ['70-glowline.rules', 'LICENSE-MIT', 'LICENSE-APACHE', 'completions/_glowline']) assert.ok(fs.existsSync(path.join(folder, file)), file);
  execFileSync('./glowline', ['play', 'examples/ring.glow.json', '--sim'], { cwd: folder });

  const server = spawn('./glowline', ['serve', '--port', '0'], { cwd: folder });
  t.after(() => server.kill());
  const [url, port] = String(await once(server.stdout, 'data')).match(/http:\/\/127\.0\.0\.1:(\d+)\//);
  for (const outside of ['/README.md', '/../README.md', '/%2e%2e/glowline']) {
    const [response] = await once(http.get({ host: '127.0.0.1', port, path: outside, agent: false }), 'response');
    assert.equal(response.resume().statusCode, 404);
  }

  const browser = await chromium.launch(launchOptions);
  t.after(() => browser.close());
  const user = new User(await browser.newPage());
  await user.page.goto(url);
  await user.click(/^Status light /, 'Patterns', 'Bridge');
  await user.clips.getByText('In the chip').waitFor();
  const [file] = await Promise.all([user.page.waitForEvent('download'), user.page.getByText('Download firmware').click()]);
  assert.deepEqual(fs.readFileSync(await file.path()), fs.readFileSync(path.join(folder, 'glowline-bridge.uf2')));
});
