import { listFiles, PackageManager } from '@vscode/vsce';
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import manifest from '../../package.json';
import { launchSchema } from '../../src/adapter/launch-schema';

const ROOT = path.join(__dirname, '../..');
const CONTENTS = 'docs/contents.md';
const EXTENSION_PAGE = manifest.vsce.readmePath;
const DOCS = readdirSync(path.join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const PAGES = ['README.md', 'examples/README.md', EXTENSION_PAGE, ...DOCS];
const CODE_BLOCK = /^ *```(\w*)\n(.*?)^ *```$/gms;

const read = (page) => readFileSync(path.join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
const prose = (page) => read(page).replace(CODE_BLOCK, '');
const codeBlocks = (page, language) =>
  [...read(page).matchAll(CODE_BLOCK)].filter(([, name]) => name === language).map(([, , code]) => code);

/** The relative links and pictures of a page, with each file's path from the project's root. */
function linksOf(page) {
  const text = prose(page).replace(/`[^`]*`/g, '');
  return [...text.matchAll(/(?:\]\(|^\[.+\]: |\b(?:src|href)=")([^\s)"]+)/gm)]
    .filter(([, target]) => !/^https?:/.test(target))
    .map(([, target]) => {
      const [file, anchor] = target.split('#');
      return { page, file: file ? path.posix.join(path.posix.dirname(page), file) : page, anchor };
    });
}

/** As GitHub and VS Code make them from headings. */
const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksTo = (page, target) => linksOf(page).some(({ file }) => file === target);

describe('the manual', () => {
  let packaged;
  let packagedDocs;

  before(async () => {
    packaged = await listFiles({ cwd: ROOT, packageManager: PackageManager.None });
    packagedDocs = DOCS.filter((page) => packaged.includes(page));
  });

  it('links only to files and headings that exist', () => {
    const links = PAGES.flatMap(linksOf);
    assert.ok(links.some(({ anchor }) => anchor));
    const isDead = ({ file, anchor }) =>
      !existsSync(path.join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor));
    assert.deepEqual(links.filter(isDead), []);
  });

  it('is in the .vsix, but for the pages for contributors, with all that it links to', () => {
    assert.deepEqual(
      DOCS.filter((page) => !packaged.includes(page)),
      ['docs/architecture.md', 'docs/contributing.md'],
    );
    assert.deepEqual(
      packagedDocs.flatMap(linksOf).filter(({ file }) => !packaged.includes(file)),
      [],
    );
  });

  it('has links from the contents to each packaged page and back', () => {
    assert.deepEqual(
      packagedDocs.filter((page) => page !== CONTENTS && !(linksTo(CONTENTS, page) && linksTo(page, CONTENTS))),
      [],
    );
  });

  it('has each page in the README', () => {
    assert.deepEqual(
      DOCS.filter((page) => !linksTo('README.md', page)),
      [],
    );
  });

  it('names only commands that the Command Palette has', () => {
    const titles = manifest.contributes.commands.map(({ title }) => title.replace(/\.\.\.$/, ''));
    const named = PAGES.flatMap((page) => [...prose(page).matchAll(/\*\*lm3s-sim:\s([^*]+)\*\*/g)]);
    assert.ok(named.length > 0);
    assert.deepEqual(
      named.map(([, title]) => title.replace(/\s+/g, ' ')).filter((title) => !titles.includes(title)),
      [],
    );
  });

  it('has no syntax that PowerShell 5.1 lacks in a block marked sh (mark one for Unix alone as bash)', () => {
    const lines = PAGES.flatMap((page) => codeBlocks(page, 'sh')).flatMap((code) => code.split('\n'));
    assert.ok(lines.length > 0);
    assert.deepEqual(
      lines.filter((line) => /[&<>]|\|\||\\$|^\w+=|^printf /.test(line.replace(/ #.*/, ''))),
      [],
    );
  });
});

describe("the extension's page", () => {
  it('has no relative link, since VS Code would not follow it', () => {
    assert.deepEqual(linksOf(EXTENSION_PAGE), []);
  });

  it('has a launch.json that the adapter takes', () => {
    const [{ type, request, name, ...keys }] = JSON.parse(codeBlocks(EXTENSION_PAGE, 'json')[0]).configurations;
    assert.deepEqual([type, request], ['lm3s', 'launch'], name);
    launchSchema.strict().parse(keys);
  });
});
