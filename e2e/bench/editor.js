// The editor's speed, size and memory in headless Chromium, as a Markdown table.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { chromium } from '@playwright/test';
import { launchOptions, serveSite } from '../rig/chromium.js';
import { busyRows } from '../rig/expect.js';
import { glowline, scratch, setting } from '../rig/tools.js';
import { User } from '../rig/user.js';

const PLAY_MINUTES = Number(process.env.GLOWLINE_MINUTES ?? 10);
const [site, browser] = [await serveSite(), await chromium.launch(launchOptions)];
/** @type {(what: string, figure: string) => void} */
const print = (what, figure) => console.log(`| ${what} | ${figure} |`);

/** @param {(user: User, devtools: import('@playwright/test').CDPSession) => Promise<void>} measure */
async function inNewTab(measure) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(site.url);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  const user = new User(page);
  await user.click('An empty board');
  await measure(user, devtools);
  await page.close();
}

/** @type {(devtools: import('@playwright/test').CDPSession, name: string) => Promise<number>} */
const metric = async (devtools, name) => Number((await devtools.send('Performance.getMetrics')).metrics.find((one) => one.name === name)?.value);

/**
 * Runs `work` under a trace, and gives the page's script time in each frame, in ms and in order.
 * @type {(user: User, work: () => Promise<unknown>) => Promise<string>}
 */
async function scriptPerFrame({ page }, work) {
  await browser.startTracing(page, { categories: ['devtools.timeline', 'v8.execute'] });
  await work();
  /** @type {{name: string, ts: number, dur?: number, tid: number}[]} */
  const events = JSON.parse(String(await browser.stopTracing())).traceEvents;
  const thread = events.find(({ name }) => name === 'FireAnimationFrame')?.tid;
  const frames = [0];
  let counted = 0;
  for (const { name, ts, dur = 0 } of events.filter(({ tid }) => tid === thread).sort((a, b) => a.ts - b.ts)) {
    if (name === 'PrePaint' && frames.at(-1)) frames.push(0);
    if (!['FunctionCall', 'RunMicrotasks'].includes(name) || ts < counted) continue;
    counted = ts + dur;
    frames[frames.length - 1] += dur / 1000;
  }
  return spread(frames);
}

/** @param {number[]} times */
function spread(times) {
  const [median, most] = [0.5, 0.95].map((share) => times.toSorted((a, b) => a - b)[Math.floor(times.length * share)].toFixed(1));
  return `median ${median} ms, 95 % ${most} ms`;
}

/** @type {(length: number, content: object) => string} */
function project(length, content) {
  glowline('new', '3723-mono', '-o', scratch('bench.glow.json'));
  const file = JSON.parse(fs.readFileSync(scratch('bench.glow.json'), 'utf8'));
  file.patterns[0].length_ms = length;
  file.patterns[0].tracks[0].clips = [{ start_ms: 0, length_ms: length, content }];
  return scratch('bench.glow.json', JSON.stringify(file));
}

console.log('| Editor | Figure |\n|---|---|');

await inNewTab(async (user) => {
  await user.open(project(10_000, { effect: { motion: { wave: { period_ms: 3000 } }, color: '#ffffff', spread_percent: 100, along: 'outward' } }));
  await user.clips.click();
  await user.press('Space', 'End');
  const times = [];
  for (let edit = 0; edit < 60; edit++) {
    await user.page.waitForTimeout(300);
    const timed = user.field('Clip/Spread').evaluate((/** @type {HTMLInputElement} */ input, value) => {
      // The stage is drawn for the edit itself, and again for the new program, after the worker's reply.
      const { clearRect } = CanvasRenderingContext2D.prototype;
      const start = performance.now();
      return new Promise((resolve) => {
        let draws = 0;
        CanvasRenderingContext2D.prototype.clearRect = function (...area) {
          clearRect.apply(this, area);
          if (this.canvas.ariaLabel !== 'Simulated LEDs' || ++draws < 2) return;
          CanvasRenderingContext2D.prototype.clearRect = clearRect;
          queueMicrotask(() => resolve(performance.now() - start));
        };
        input.value = value;
        input.dispatchEvent(new Event('change', { bubbles: true }));
      });
    }, String(101 + edit));
    times.push(await timed);
  }
  print('Edit to updated preview: a 10 s wave on one IS31FL3723, paused at its end', spread(times));
});

await inNewTab(async (user) => {
  await user.click('Projects', /^Status light /, 'Behaviour');
  await user.page.getByText('In the chip').first().waitFor();
  await user.click('connected');
  const times = [];
  for (let flip = 0; flip < 60; flip++) {
    await user.page.waitForTimeout(200);
    const timed = user.page.getByRole('switch', { name: 'error' }).evaluate((/** @type {HTMLInputElement} */ input) => {
      // The time ends in the first frame in which the stage has the new light.
      const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector('[aria-label="Simulated LEDs"]'));
      const green = () => canvas.getContext('2d')?.getImageData(canvas.width / 2 + 55, canvas.height / 2, 1, 1).data[1] ?? 0;
      const start = performance.now();
      input.click();
      return new Promise((resolve) => {
        const look = () => (green() < 100 === input.checked ? resolve(performance.now() - start) : requestAnimationFrame(look));
        requestAnimationFrame(look);
      });
    });
    times.push(await timed);
  }
  print("From a switch to the preview: the status light's error", spread(times));
});

await inNewTab(async (user) => {
  const keyframes = Array.from({ length: 500 }, (_, key) => ({ at_ms: key * 20, color: `#${(key * 37 % 256).toString(16).padStart(2, '0').repeat(3)}` }));
  await user.open(project(10_000, { keyframes }));
  await user.click('Pause');
  await user.press('Control+a');
  const [from, to] = [await user.place(user.clips, 0.1, 0.7), await user.place(user.clips, 0.5, 0.7)];
  print('Script time a frame, dragging 500 keyframes', await scriptPerFrame(user, () => user.drag(from, to, 200)));
});

await inNewTab(async (user) => {
  const rows = busyRows(12_000).map((row, index) => [index * 50, ...row]);
  const table = scratch('long.csv', [['time_ms', ...rows[0].slice(1).map((_, channel) => `c${channel}`)], ...rows].join('\n'));
  await user.click('Projects', 'IS31FL3723, 16 x 12 LEDs');
  const tasks = await user.page.evaluateHandle(() => {
    const lengths = [0];
    new PerformanceObserver((list) => lengths.push(...list.getEntries().map((task) => task.duration))).observe({ type: 'longtask' });
    return lengths;
  });
  await user.open(table);
  await user.click('Import');
  await user.clips.getByText('Streamed').waitFor();
  const longest = Math.max(...(await tasks.jsonValue()));
  print('Longest block of the page, importing and compiling ten minutes of 192 channels', longest ? `${longest} ms` : 'under 50 ms');
});

await inNewTab(async (user, devtools) => {
  await user.page.addInitScript(() => {
    const { instantiateStreaming } = WebAssembly;
    WebAssembly.instantiateStreaming = (...args) => instantiateStreaming(...args).then((loaded) => (Object.assign(self, { wasm: loaded.instance.exports }), loaded));
  });
  await user.page.reload();
  await user.click(/^Wall /);
  await user.clips.first().getByText('Streamed').waitFor();
  print('Script time a frame, playing the eight-chip wall', await scriptPerFrame(user, () => user.page.waitForTimeout(6000)));
  await user.click('Diffuser');
  print('The same behind the diffuser', await scriptPerFrame(user, () => user.page.waitForTimeout(6000)));
  const megabytes = async () => {
    await devtools.send('HeapProfiler.collectGarbage');
    const sizes = [await metric(devtools, 'JSHeapUsedSize'), await user.page.evaluate('wasm.memory.buffer.byteLength')];
    return sizes.map((bytes) => (bytes / 1e6).toFixed(1)).join(' + ');
  };
  const before = await megabytes();
  await user.page.waitForTimeout(PLAY_MINUTES * 60_000);
  print(`JavaScript and wasm memory over ${PLAY_MINUTES} minutes of that`, `${before} MB, then ${await megabytes()} MB`);
});

const folder = setting('GLOWLINE_SITE');
const page = fs.readdirSync(folder).filter((name) => /\.(html|js|css|svg|wasm)$/.test(name));
const bytes = page.reduce((sum, name) => sum + gzipSync(fs.readFileSync(path.join(folder, name))).length, 0);
print('The page, scripts, styles and wasm, gzipped', `${(bytes / 1024).toFixed(0)} KiB`);
await browser.close();
site.close();
