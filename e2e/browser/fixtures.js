import fs from 'node:fs';
import { test as base, expect } from '@playwright/test';
import { serveSite } from '../rig/chromium.js';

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
    site.close();
    expect(errors).toEqual([]);
  },
});

export async function download(page, click) {
  const [file] = await Promise.all([page.waitForEvent('download'), click()]);
  return fs.readFileSync(await file.path());
}

/** The sums of red, green and blue over a canvas. */
export function light(canvas) {
  return canvas.evaluate((element) => {
    const { data } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
    const sums = [0, 0, 0];
    for (let at = 0; at < data.length; at += 4) sums.forEach((_, color) => (sums[color] += data[at + color] * data[at + 3]));
    return sums;
  });
}

/** The name of the colour that outweighs the others on a canvas, or 'none'. */
export async function hue(canvas) {
  const sums = await light(canvas);
  const top = sums.findIndex((sum, color) => sums.every((other, index) => index === color || sum > 1.5 * other));
  return ['red', 'green', 'blue'][top] ?? 'none';
}
