import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import manifest from '../../package.json';
import { launchAttributes } from '../../scripts/launch-attributes';
import { launchSchema } from '../../src/adapter/launch-schema';

const { contributes } = manifest;
const [lm3s] = contributes.debuggers;
const inProject = (file: string) => path.join(__dirname, '../..', file);

describe('the manifest', () => {
  it('has the launch keys of the schema (if not: npm run manifest)', () => {
    assert.deepEqual(lm3s.configurationAttributes, JSON.parse(JSON.stringify(launchAttributes())));
  });

  it('describes every launch key', () => {
    const keys = Object.entries(lm3s.configurationAttributes.launch.properties);
    assert.deepEqual(
      keys.filter(([, key]) => !key.description),
      [],
    );
  });

  it('has only launch keys that the adapter takes in its snippets and in the examples', () => {
    const examples = JSON.parse(readFileSync(inProject('examples/.vscode/launch.json'), 'utf8')).configurations;
    for (const { type, request, name, ...keys } of [
      ...lm3s.configurationSnippets.map(({ body }) => body),
      ...examples,
    ]) {
      assert.deepEqual([type, request], ['lm3s', 'launch'], name);
      launchSchema.strict().parse(keys);
    }
  });

  it('declares every command of ours that a menu, a key or the walkthrough names', () => {
    const { commands, ...rest } = contributes;
    const named = [...JSON.stringify(rest).matchAll(/(?:"command":"|command:)(lm3s\.[\w.]+)/gi)].map(([, id]) => id);
    assert.ok(named.length > 0);
    assert.deepEqual(
      named.filter((id) => !commands.some(({ command }) => command === id)),
      [],
    );
  });

  it('claims only files that it has a grammar for, so that none loses its colours', () => {
    assert.deepEqual(
      contributes.languages.filter(({ extensions }) => extensions).map(({ id }) => id),
      contributes.grammars.map(({ language }) => language),
    );
  });

  it('gives the product one name', () => {
    const names = [
      lm3s.label,
      ...lm3s.configurationSnippets.map(({ label }) => label.split(':')[0]),
      ...contributes.commands.map(({ category }) => category),
      ...contributes.walkthroughs.map(({ title }) => title),
      contributes.configuration.title,
    ];
    assert.deepEqual([...new Set(names)], [manifest.displayName]);
  });

  it('names only pictures that exist', () => {
    const pictures = JSON.stringify(manifest).match(/media\/[^"]+/g) ?? [];
    assert.ok(pictures.includes(manifest.icon));
    assert.deepEqual(
      pictures.filter((file) => !existsSync(inProject(file))),
      [],
    );
  });
});
