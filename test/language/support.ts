import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { examplePath, scratch } from '../support/cli';

// Script commands load their readers by import(), which the CommonJS hook does not see.
register('tsx/esm', pathToFileURL(__filename), { data: {} });

/** A folder with an ELF file that has `lines_read`, and a few other files. */
export const project = () =>
  scratch({ 'app.elf': readFileSync(examplePath('uart_interrupt')), 'data/signal.csv': '0,1\n1,2\n', '.hidden': '' });

/** A script, and the place of the `‸` in it. */
export function marked(text, folder = undefined) {
  const lines = text.split('\n');
  const line = lines.findIndex((each) => each.includes('‸'));
  const position = { line, character: lines[line].indexOf('‸') };
  return { script: { lines: lines.map((each) => each.replace('‸', '')), folder }, position };
}

/** Markdown without its escapes. */
export const unescaped = (markdown) => markdown?.replace(/\\(.)/g, '$1');
