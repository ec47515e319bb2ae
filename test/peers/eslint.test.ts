import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import path from 'node:path';

/** ESLint's messages for some text in the place of each file. It runs in a process of its own, as it loads ES modules. */
function lint(cases) {
  const program = `
    const eslint = new (require('eslint').ESLint)();
    (async () => {
      for (const [filePath, text] of JSON.parse(process.argv[1]))
        console.log((await eslint.lintText(text, { filePath }))[0].messages.map(({ message }) => message).join(' '));
    })();`;
  const options = { cwd: path.join(__dirname, '../..'), encoding: 'utf8' };
  return spawnSync(process.execPath, ['-e', program, JSON.stringify(cases)], options).stdout.split('\n');
}

describe('ESLint', () => {
  it('holds the layers, the boundaries of front ends and devices, and forbids import circles', () => {
    const cases = [
      ['src/engine/a.ts', "export * from '../cpu/cpu';", /engine\/ may not import a later layer/],
      ['src/session/a.ts', "export * from 'node:fs';", /session\/ may not import Node/],
      ['src/gdb/a.ts', 'export const { cpu } = globalThis;', /does not reach into the machine/],
      ['src/devices/a.ts', "export * from '../chip/chip';", /only through devices\/device\.ts/],
      ['src/gdb/a.ts', "export * from '../session/session';", /^$/],
      ['src/engine/state.ts', "export type { Clock } from './clock';", /leads back here: clock\.ts → state\.ts/],
    ];
    const messages = lint(cases.map(([file, text]) => [file, text]));
    cases.forEach(([, , expected], index) => assert.match(messages[index], expected));
  });
});
