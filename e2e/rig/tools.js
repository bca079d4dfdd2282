// What `cargo xtask test` has built, and scratch space to use it in.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const root = path.resolve(import.meta.dirname, '../..');

/** @param {string} name */
export function setting(name) {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set; run the tests with \`cargo xtask test\``);
  return value;
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'glowline-'));
process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));

/**
 * A path in a folder that goes when the process does.
 * @param {string} name
 * @param {string | Uint8Array} [content]
 */
export function scratch(name, content) {
  const file = path.join(folder, name);
  if (content !== undefined) fs.writeFileSync(file, content);
  return file;
}

/** @param {string[]} args */
export function glowline(...args) {
  return execFileSync(path.join(setting('GLOWLINE_BIN'), 'glowline'), args, { encoding: 'utf8' });
}

/**
 * The program that the command line compiles from a project file.
 * @param {string} project
 * @param {string[]} flags
 */
export function compile(project, ...flags) {
  glowline('compile', project, ...flags, '-o', scratch('compiled.glow'));
  return fs.readFileSync(scratch('compiled.glow'));
}

/**
 * A project file that loops rows of duties on a ready-made board.
 * @param {string} board
 * @param {number[][]} rows
 * @param {number} rowMs
 * @param {string} [base] A project to add the pattern to.
 */
export function projectOf(board, rows, rowMs, base = board) {
  const header = ['time_ms', ...rows[0].map((_, channel) => `channel${channel}`)];
  const table = [header, ...rows.map((row, index) => [index * rowMs, ...row])].join('\n');
  const project = scratch(`${board}.glow.json`);
  glowline('import', scratch('rows.csv', table), '--board', base, '--raw', '-o', project);
  return project;
}
