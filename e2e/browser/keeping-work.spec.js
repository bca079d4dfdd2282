import { scratch } from '../rig/tools.js';
import { User } from '../rig/user.js';
import { expect, test } from './fixtures.js';

const RING = 'IS31FL3216, a ring of 16 LEDs';

test('a tab that is closed unsaved loses nothing', async ({ context, page, site, user }) => {
  await user.click(RING);
  await user.type('Pattern/Name', 'Kept');
  await user.saved();
  await page.close();
  const again = new User(await context.newPage());
  await again.page.goto(site.url);
  await expect(again.field('Pattern/Name')).toHaveValue('Kept');
});

test('failing storage is warned of, and a download still works', async ({ page, user }) => {
  await user.click(RING);
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('full', 'QuotaExceededError');
    };
  });
  await user.type('Pattern/Name', 'Precious');
  await expect(page.getByRole('alert')).toContainText('could not save your work');
  expect(String(await user.download('Download now'))).toContain('Precious');
});

test('two tabs keep both their versions', async ({ context, page, site, user }) => {
  await user.click(RING);
  await user.type('Pattern/Name', 'Start');
  await user.saved();
  const other = new User(await context.newPage());
  await other.page.goto(site.url);
  await other.type('Pattern/Name', 'Second');
  await other.saved();
  await user.type('Pattern/Name', 'First');
  await expect(page.getByRole('alert')).toContainText('saved as a copy');
  await user.saved();
  for (const [one, name] of [[user, 'First'], [other, 'Second']]) {
    await one.page.reload();
    await expect(one.field('Pattern/Name')).toHaveValue(name);
  }
  await user.click('Projects');
  await expect(page.locator('.recent .entry span')).toHaveText([/ \(copy\)$/, /[^)]$/]);
});

test('a project that is deleted while it is open is not called saved', async ({ page, user }) => {
  await user.click(RING);
  await user.type('Pattern/Name', 'Gone');
  await user.saved();
  await user.click('Projects');
  page.once('dialog', (question) => question.accept());
  await page.locator('.recent').getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByText('Deleted from this browser')).toBeVisible();
  await user.click('Close');
  await user.type('Pattern/Name', 'Back');
  await user.saved();
});

test('undo works wherever the focus is', async ({ user }) => {
  await user.click(RING);
  const before = await user.project();
  await user.choose('Pattern/Plays', 'Once');
  await user.type('Pattern/Length', '900');
  await user.press('Control+z');
  await user.field('Pattern/Plays').press('Control+z');
  expect(await user.project()).toEqual(before);
});

test('what is typed goes to what was selected then', async ({ page, user }) => {
  await user.click(RING);
  await page.mouse.click(...(await user.place(user.clips, 0.4, 0.7)));
  await user.field('Keyframe/Time').fill('700');
  await page.mouse.click(...(await user.place(user.clips, 0.8, 0.7)));
  const keys = (await user.project()).patterns[0].tracks[0].clips[0].content.keyframes;
  expect(keys.map((key) => key.at_ms)).toEqual([0, 700, 2080]);
});

test('a value out of range is refused at its field, and names stay text', async ({ page, user }) => {
  await user.click(RING);
  await user.type('Pattern/Frame time', '5000');
  await expect(page.getByRole('alert')).toHaveText('Enter a whole number from 1 to 1000 ms.');
  const name = '<img src=x onerror=alert(1)>';
  await user.type('Pattern/Name', name);
  await expect(page.getByRole('region', { name: 'Patterns' })).toContainText(name);
});

test('a damaged file that is dropped is named, and the project stays', async ({ page, user }) => {
  await user.click(RING);
  const before = await user.download('Download');
  const dataTransfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], 'cut.glow.json'));
    return data;
  }, String(before).slice(0, 300));
  await user.preview.dispatchEvent('drop', { dataTransfer });
  await expect(page.getByRole('alert')).toContainText(/cut.glow.json: .*cut short/);
  await user.open(scratch('cut.gif', 'GIF89a\x01'));
  await expect(page.getByRole('dialog')).toContainText('The GIF is damaged');
  await expect(user.button('Import')).toBeDisabled();
  await user.press('Escape');
  expect(await user.download('Download')).toEqual(before);
});

test('long work can be cancelled', async ({ page, user }) => {
  await user.click(/^Wall /);
  await user.type('Pattern/Length', '3000000');
  await user.click('Cancel');
  await expect(page.getByText('Compiling was cancelled')).toBeVisible();
  await user.click('Undo');
  await expect(user.clips.first()).toContainText('Streamed');
});
