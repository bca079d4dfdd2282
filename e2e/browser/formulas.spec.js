import fs from 'node:fs';
import { glowline, scratch } from '../rig/tools.js';
import { expect, test } from './fixtures.js';

// Each value is multiplied by 2^48 and wrapped, so that its last bit shows in a duty.
const EXPRESSIONS = [
  'sin(9 * x + t) + cos(1000000 * y * t)',
  'exp(x - t) + log(y + t) + sqrt(radius + t)',
  'pow(x, t) + atan2(y - 0.5, x - phase) + hypot(angle, t)',
  'wave(x - phase) + triangle(place + t) + smoothstep(0, 2, x + t)',
  'noise(8 * phase, 3 * x, 3 * y) + random(i, 50 * t)',
  '1 / min(0, -0) < 0 || atan2(max(-0, 0), -1) < 0 || sqrt(-x)',
];

test('formulas, gradients and fades give the bytes that the command line gives', async ({ user }) => {
  glowline('new', '3723-rgb', '-o', scratch('formulas.json'));
  const project = JSON.parse(fs.readFileSync(scratch('formulas.json'), 'utf8'));
  const gradient = ['#ff8000', '#7a3cff', '#00ffcc'].map((color, place) => ({ at_percent: 50 * place, color }));
  const clips = EXPRESSIONS.map((expression, place) => ({
    start_ms: 300 * place,
    length_ms: 400,
    opacity_percent: 90,
    gradient,
    content: { formula: { source: `a = ${expression}\nbrightness = 0.5 + a / 4\nfract(a * 2 ^ 48 + 0.5 * fract(a))`, period_ms: 700 } },
  }));
  const tracks = [{ name: 'Formulas', leds: 'all', cross_fade: true, clips }];
  const patterns = [{ name: 'Formulas', length_ms: 1900, frame_ms: 20, plays: 'forever', tracks }];
  const file = scratch('formulas.glow.json', JSON.stringify({ ...project, version: 2, patterns }));

  await user.open(file);
  await user.click('Export');
  await user.choose('File/Format', 'A sequence for xLights and FPP');
  glowline('export', file, '--as', 'fseq', '-o', scratch('formulas.fseq'));
  const native = fs.readFileSync(scratch('formulas.fseq'));
  expect(new Set(native).size).toBeGreaterThan(150);
  expect((await user.download('Download file')).equals(native)).toBe(true);
});
