const { readdirSync, readFileSync } = require('node:fs');
const path = require('node:path');
const { sources } = require('webpack');

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(path.join(folder, file), 'utf8').trim());
  return [`===== ${name} ${version} (${license}) =====`, ...texts].join('\n\n');
}

/** A webpack plugin. The libraries in a bundle ask that their licences go along. */
exports.licenceNotices = (compiler) =>
  compiler.hooks.thisCompilation.tap('licenceNotices', (compilation) =>
    compilation.hooks.finishModules.tap('licenceNotices', (modules) => {
      const files = [...modules].map(({ resource = '' }) => resource);
      const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []));
      const text = [...folders].sort().map(notice).join('\n\n');
      compilation.emitAsset('THIRD-PARTY-NOTICES.txt', new sources.RawSource(`${text}\n`));
    }),
  );
