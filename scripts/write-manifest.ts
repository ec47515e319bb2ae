// Writes the launch keys of src/adapter/launch-schema.ts into package.json. Run it with `npm run manifest`.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { launchAttributes } from './launch-attributes';

const file = path.join(__dirname, '../package.json');
const manifest = JSON.parse(readFileSync(file, 'utf8'));
manifest.contributes.debuggers[0].configurationAttributes = launchAttributes();
writeFileSync(file, `${JSON.stringify(manifest, null, 2)}\n`);
