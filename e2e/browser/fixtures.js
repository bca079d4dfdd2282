import { test as base, expect } from '@playwright/test';
import { serveSite } from '../rig/chromium.js';
import { User } from '../rig/user.js';

export { expect };

/** Each test gets the editor's address, and fails on a console error or a request to another host. */
export const test = base.extend({
  site: async ({ context }, use) => {
    const site = await serveSite();
    const errors = [];
    context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    context.on('weberror', (error) => errors.push(error.error().message));
    context.on('request', (request) => {
      if (!request.url().startsWith(site.url) && !request.url().startsWith('blob:')) errors.push(request.url());
    });
    await use(site);
    await site.close();
    expect(errors).toEqual([]);
  },
  user: async ({ page, site }, use) => {
    await page.goto(site.url);
    await use(new User(page));
  },
});

/** The sums of red, green and blue over a canvas, less what a dark LED has. */
export function light(canvas) {
  return canvas.evaluate((element) => {
    const { data } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
    const sums = [0, 0, 0];
    for (let at = 0; at < data.length; at += 4) sums.forEach((_, color) => (sums[color] += Math.max(data[at + color] - 56, 0) * data[at + 3]));
    return sums;
  });
}

/** The name of the colour that outweighs the others on a canvas, 'mixed', or 'dark'. */
export async function hue(canvas) {
  const sums = await light(canvas);
  const top = sums.findIndex((sum, color) => sums.every((other, index) => index === color || sum > 1.5 * other));
  return Math.max(...sums) < 20_000 ? 'dark' : (['red', 'green', 'blue'][top] ?? 'mixed');
}

/** Waits until a canvas has shown several different pictures. */
export async function expectMotion(canvas) {
  const seen = new Set();
  await expect.poll(async () => seen.add(String(await light(canvas))).size, { intervals: [70] }).toBeGreaterThan(3);
}
