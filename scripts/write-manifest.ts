// Writes the launch keys of src/adapter/launch-schema.ts into package.json, and the commands of src/script into their
// grammar. Run it with `npm run manifest`.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { launchAttributes } from './launch-attributes';
import { scriptGrammar } from './script-grammar';

const file = path.join(__dirname, '../package.json');
const manifest = JSON.parse(readFileSync(file, 'utf8'));
manifest.contributes.debuggers[0].configurationAttributes = launchAttributes();
writeFileSync(file, `${JSON.stringify(manifest, null, 2)}\n`);
writeFileSync(path.join(__dirname, '../syntaxes/lm3s.tmLanguage.json'), JSON.stringify(scriptGrammar(), null, 2));
