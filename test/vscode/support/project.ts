import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { until } from './until';
import { workbench } from './workbench';

/** A program of the user's own, in a new folder of the workspace. It is built with the examples' Makefile. */
export function makeProject(name: string, text: string) {
  const source = `${name}/${name}.c`;
  const image = `${name}/${name}.elf`;
  const at = (file: string) => path.join(workbench.examples, file);
  mkdirSync(at(name), { recursive: true });
  writeFileSync(at(source), text);
  const build = () =>
    execFileSync('make', ['--silent', '--always-make', image], { cwd: workbench.examples, stdio: 'pipe' });
  build();
  return { source, image, build, at, read: () => readFileSync(at(source), 'utf8') };
}

/** Puts the cursor at the start of the line that holds some text, with the mouse and Home. */
export async function clickLine(text: string) {
  await workbench.page.locator('.editor-instance .view-line', { hasText: text }).first().click();
  await workbench.page.keyboard.press('Home');
}

export async function pressSave() {
  // The extension host hears of the edit a little later, and until then the file would seem saved.
  await until('the edit', async () => (await dirtyFiles()).length > 0);
  await workbench.page.keyboard.press('Control+s');
  await until('the save', async () => (await dirtyFiles()).length === 0);
}

export const dirtyFiles = () =>
  workbench.evaluate(({ workspace }) =>
    workspace.textDocuments.filter(({ isDirty }) => isDirty).map(({ fileName }) => fileName),
  );

export const pressToolbar = (name: string) =>
  workbench.page
    .locator('.debug-toolbar')
    .getByRole('button', { name: new RegExp(`^${name} \\(`) })
    .click();
