import fs from 'node:fs';
import path from 'node:path';
import { compile, scratch, sharedData } from '../rig/tools.js';
import { download, expect, hue, light, test } from './fixtures.js';

const button = (page, name) => page.getByRole('button', { name, exact: true });

test('a keyframe changes the preview, the virtual bridge and the program', async ({ page, site }) => {
  await page.goto(site.url);
  const preview = page.getByRole('img', { name: 'Simulated LEDs' });
  await page.locator('.ruler').click({ position: { x: 380, y: 10 } });
  expect(await hue(preview)).toBe('none');
  await button(page, 'Keyframe at 1040 ms').click();
  await page.getByLabel('Colour').fill('#ff0000');
  await expect.poll(() => hue(preview)).toBe('red');

  await button(page, 'Virtual bridge').click();
  await button(page, 'Play').click();
  await expect.poll(() => hue(page.getByRole('img', { name: 'LEDs of the virtual bridge' }))).toBe('red');

  const project = await download(page, () => button(page, 'Save').click());
  const program = await download(page, () => button(page, 'Export').click());
  expect(program).toEqual(compile(scratch('saved.glow.json', project)));
});

test('a damaged file is named, and the project stays', async ({ page, site }) => {
  await page.goto(site.url);
  const save = () => download(page, () => button(page, 'Save').click());
  const before = await save();
  await page.getByLabel('Open').setInputFiles(scratch('cut.glow.json', before.subarray(0, 300)));
  await expect(page.getByRole('alert')).toContainText('cut short');
  await page.getByLabel('Open').setInputFiles(scratch('cut.gif', 'GIF89a\x01'));
  await expect(page.getByRole('alert')).toContainText('the GIF is damaged');
  expect(await save()).toEqual(before);
});

test('a GIF recorded from a real display plays', async ({ page, site }) => {
  const gif = path.join(sharedData, 'gif-led/wled_fire2012.gif');
  test.skip(!fs.existsSync(gif), 'the shared data is absent');
  await page.goto(site.url);
  await page.getByLabel('Open').setInputFiles(gif);
  await expect(button(page, 'wled_fire2012')).toBeVisible();
  const seen = new Set();
  await expect.poll(async () => seen.add(String(await light(page.getByRole('img', { name: 'Simulated LEDs' })))).size).toBeGreaterThan(3);
});
