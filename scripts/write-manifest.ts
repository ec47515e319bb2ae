// Writes the options of src/options/table.ts into package.json and the manual, and the commands and settings of scripts
// into their grammar. Run it with `npm run manifest`.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { launchAttributes } from './launch-attributes';
import { PAGES_WITH_OPTIONS, withOptionTables } from './option-tables';
import { scriptGrammar } from './script-grammar';

const inProject = (name: string): string => path.join(__dirname, '..', name);

const manifest = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
manifest.contributes.debuggers[0].configurationAttributes = launchAttributes();
writeFileSync(inProject('package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
writeFileSync(inProject('syntaxes/lm3s.tmLanguage.json'), JSON.stringify(scriptGrammar(), null, 2));
for (const page of PAGES_WITH_OPTIONS) {
  void withOptionTables(page, inProject(page)).then((text) => writeFileSync(inProject(page), text));
}
