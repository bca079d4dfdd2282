import fs from 'node:fs';
import path from 'node:path';
import { compile, root, scratch } from '../rig/tools.js';
import { expect, expectMotion, hue, test } from './fixtures.js';

test('a status light is built from nothing, fitted, played, and found again', async ({ page, user }) => {
  await user.click('An empty board', 'Add IS31FL3196A');
  await user.choose('IS31FL3196A/AD tied to', 'VCC');
  await user.choose('Add LEDs/Kind', 'GRB');
  await user.click('Add LEDs', 'Patterns');
  await page.mouse.dblclick(...(await user.place(page.getByRole('group', { name: 'Lanes' }), 0.5, 0.1)));
  await user.drag(await user.place(user.clips, 0.5, 0.7), await user.place(user.clips, 0.45, 0.7));
  await expect(user.field('Keyframe/Time')).toHaveValue('900');
  await user.type('Keyframe/Colour', '#ff0000');
  await expect.poll(() => hue(user.preview)).toBe('red');
  await expect(user.clips).toContainText('Streamed');
  await user.click('Fit to the chip');
  await expect(user.clips).toContainText('In the chip');

  await user.click('Bridge', 'Virtual bridge', 'Play pattern');
  const bridge = page.getByRole('img', { name: 'LEDs of the virtual bridge' });
  await expect.poll(() => hue(bridge)).toBe('red');
  await expectMotion(bridge);

  await user.saved();
  await page.reload();
  await expect(user.clips).toContainText('In the chip');
  const project = await user.project();
  expect([project.board.chips[0].address, project.board.leds[0].channels]).toEqual(['0x67', [1, 0, 2]]);
  expect(project.patterns[0].tracks[0].clips[0].content.keyframes.map((key) => key.at_ms)).toEqual([0, 1040, 2080]);
  await user.click('Export');
  await user.choose('File/Format', 'The compiled program, for a player');
  expect(await user.download('Download file')).toEqual(compile(scratch('saved.glow.json', JSON.stringify(project))));
});

for (const file of fs.readdirSync(path.join(root, 'examples')).filter((name) => name.endsWith('.json'))) {
  test(`${file} opens, and each of its patterns plays`, async ({ page, user }) => {
    const { name, patterns } = JSON.parse(fs.readFileSync(path.join(root, 'examples', file), 'utf8'));
    await page.locator('.card').getByText(name, { exact: true }).click();
    await user.click('Patterns');
    for (const pattern of patterns) {
      await page.getByRole('region', { name: 'Patterns' }).getByText(pattern.name, { exact: true }).click();
      await expect(page.locator('.clip .badge')).toHaveCount(pattern.tracks.flatMap((track) => track.clips).length);
      await expect.poll(() => hue(user.preview), { intervals: [70] }).not.toBe('dark');
    }
  });
}

test('a pattern is made with the keyboard alone', async ({ page, user }) => {
  await user.button('IS31FL3196A, 2 RGB LEDs').press('Enter');
  await page.getByRole('group', { name: 'Lanes' }).focus();
  await user.press(']', ']', ']', 'Shift+ArrowLeft', 'Control+c', 'End', 'Control+v', '?');
  await expect(page.getByRole('dialog', { name: 'Keyboard shortcuts' })).toContainText('Paste at the playhead');
  await user.press('Escape');
  const keys = (await user.project()).patterns[0].tracks[0].clips[0].content.keyframes;
  expect(keys.map((key) => key.at_ms)).toEqual([0, 540, 2080, 2600]);
});

test('Space pauses, rather than clicking the last button again', async ({ user }) => {
  await user.click('IS31FL3196A, 2 RGB LEDs', 'New pattern');
  await user.add('Comet');
  await user.press('Space');
  await user.click('Play', 'New pattern');
  await user.press('Space');
  await expect(user.button('Play')).toBeVisible();
  expect((await user.project()).patterns).toHaveLength(3);
});

test('frames are painted, and a live bridge follows', async ({ page, user }) => {
  await user.click('IS31FL3723, 16 x 4 RGB LEDs', 'New pattern');
  await user.add('Painted frames');
  await user.type('Brush/Colour', '#00ff00');
  await user.click('Bridge', 'Virtual bridge', 'Live');
  const bridge = page.getByRole('img', { name: 'LEDs of the virtual bridge' });
  expect(await hue(bridge)).toBe('dark');
  await user.drag(await user.place(user.preview, 0.1, 0.45), await user.place(user.preview, 0.9, 0.45));
  await expect.poll(() => hue(bridge)).toBe('green');
  await user.press('Control+z');
  await expect.poll(() => hue(bridge)).toBe('dark');
});

test('the bridge identifies, scans, diagnoses and saves', async ({ page, user }) => {
  await user.click('IS31FL3723, 16 x 12 LEDs', 'Board');
  await page.getByRole('group', { name: 'Stage' }).focus();
  await user.press(']', '}');
  await user.click('Bridge', 'Virtual bridge', 'Scan', 'Identify');
  await expect.poll(() => hue(page.getByRole('img', { name: 'LEDs of the virtual bridge' })), { intervals: [70] }).toBe('mixed');
  await user.click('Break the selected LEDs', 'Find open and shorted LEDs', 'Save to bridge');
  await expect(page.getByRole('region', { name: 'Diagnosis' })).toContainText(/0x50: IS31FL3723 family answers.*2 open/);
  await expect(page.getByRole('region', { name: 'Playing' })).toContainText(/In flash\d+ bytes/);
  expect(await user.download('Read back')).toEqual(compile(scratch('p.glow.json', await user.download('Download'))));
});

test('a pin of an IS31FL3216 becomes an input', async ({ page, user }) => {
  await user.click('IS31FL3216, a ring of 16 LEDs', 'Bridge', 'Virtual bridge', 'Play pattern');
  await user.choose('GPIO at 0x74/OUT10', 'Input');
  await expect(page.getByText('OUT10 reads low')).toBeVisible();
});

test('without WebUSB and Web Serial the panel says why', async ({ page, user }) => {
  await page.addInitScript(() => ['usb', 'serial'].forEach((name) => delete Navigator.prototype[name]));
  await page.reload();
  await user.click(/^Ring /, 'Bridge');
  await expect(page.getByText('neither WebUSB nor Web Serial')).toBeVisible();
  await expectMotion(user.preview);
});

test('the editor starts with its server gone', async ({ page, site, user }) => {
  await page.evaluate(() => navigator.serviceWorker.ready);
  await site.close();
  await page.reload();
  await user.click(/^Hearth /);
  await expectMotion(user.preview);
});
