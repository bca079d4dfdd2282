import { defineConfig } from '@playwright/test';
import { launchOptions } from './rig/chromium.js';

export default defineConfig({
  testDir: 'browser',
  reporter: 'list',
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: { viewport: { width: 1440, height: 900 }, actionTimeout: 20_000, launchOptions },
});
