import { AxeBuilder } from '@axe-core/playwright';
import { expect, test } from './fixtures.js';

/** The clicks that lead from each view to the next, and a key to press after them. */
const TOUR = [
  { view: 'the start', clicks: [] },
  { view: 'painting', clicks: [/^Name badge /, /^Heart /], then: ']' },
  { view: 'the report', clicks: ['Report'] },
  { view: 'the bridge', clicks: ['Bridge', 'Virtual bridge', 'Find open and shorted LEDs'] },
  { view: 'the board', clicks: ['Board', /^IS31FL3723 0x50/] },
  { view: 'the gallery', clicks: ['Patterns', 'Add a clip'] },
  { view: 'a formula', clicks: ['Plasma', 'Name a colour'] },
  { view: 'the export', clicks: ['Export'] },
  { view: 'the keys', clicks: ['Close', 'Keyboard shortcuts'] },
  { view: 'the behaviour', clicks: ['Close', 'Projects', /^Speaker /, 'Edit state'] },
  { view: 'the link', clicks: ['Share'] },
];

test('axe finds nothing serious in any view', async ({ page, user }) => {
  const found = [];
  for (const { view, clicks, then } of TOUR) {
    await user.button(clicks[0] ?? 'An empty board').waitFor();
    await user.click(...clicks);
    if (then) await user.press(then);
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
    found.push(...serious.map(({ id, nodes }) => `${view}: ${id}, ${nodes[0].html}`));
  }
  expect(found).toEqual([]);
});

test('at 200 % zoom every view can be reached, and none scrolls sideways', async ({ page, user }) => {
  await page.setViewportSize({ width: 640, height: 400 });
  for (const { view, clicks, then } of TOUR) {
    await user.click(...clicks);
    if (then) await user.press(then);
    const overflows = () => [document.documentElement, ...document.querySelectorAll('dialog')].some((box) => box.scrollWidth > box.clientWidth);
    expect(await page.evaluate(overflows), view).toBe(false);
  }
});
