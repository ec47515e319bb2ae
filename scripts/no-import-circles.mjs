// An ESLint rule. The published ones pass over imports of types, and a circle of those ties files together just as much.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const importsByFile = new Map();

function resolve(from, specifier) {
  const stem = path.resolve(path.dirname(from), specifier);
  return specifier.startsWith('.') && [`${stem}.ts`, `${stem}.tsx`, path.join(stem, 'index.ts')].find(existsSync);
}

function importsIn(file, text) {
  const { importedFiles } = ts.preProcessFile(text);
  const found = importedFiles.map(({ fileName, pos }) => ({ target: resolve(file, fileName), pos }));
  importsByFile.set(
    file,
    found.filter(({ target }) => target),
  );
  return importsByFile.get(file);
}

/** The files on some way of imports from `file` to `goal`. */
function wayTo(goal, file, visited) {
  if (file === goal) return [file];
  if (visited.has(file)) return undefined;
  visited.add(file);
  for (const { target } of importsByFile.get(file) ?? importsIn(file, readFileSync(file, 'utf8'))) {
    const way = wayTo(goal, target, visited);
    if (way) return [file, ...way];
  }
  return undefined;
}

export const noImportCircles = {
  meta: { type: 'problem', schema: [] },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const visited = new Set();
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const way = wayTo(filename, target, visited)?.map((file) => path.basename(file));
        if (way)
          report({ loc: sourceCode.getLocFromIndex(pos), message: `This import leads back here: ${way.join(' → ')}.` });
      }
    },
  }),
};
