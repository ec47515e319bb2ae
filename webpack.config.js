const { readFileSync } = require('node:fs');
const path = require('node:path');
const { EsbuildPlugin } = require('esbuild-loader');
const { BannerPlugin, sources } = require('webpack');
const { licenceNotices } = require('./scripts/licence-notices.cjs');

/** js-fatfs finds its WebAssembly through `import.meta.url`, which bundling would pin to this machine. */
function copyFatFs(compiler) {
  const script = require.resolve('js-fatfs');
  const files = { 'fatfs.mjs': script, 'fatfs.wasm': path.join(path.dirname(script), 'fatfs.wasm') };
  compiler.hooks.thisCompilation.tap('copyFatFs', (compilation) => {
    for (const [name, file] of Object.entries(files)) {
      compilation.emitAsset(name, new sources.RawSource(readFileSync(file)), { minimized: true });
    }
    // The launcher's scripts cannot use `import()`.
    const bridge = new sources.RawSource("module.exports = import('./fatfs.mjs');");
    compilation.emitAsset('fatfs.cjs', bridge, { minimized: true });
  });
}

const common = {
  mode: 'production',
  context: __dirname,
  resolve: { extensions: ['.ts', '.tsx', '.js'] },
  module: { rules: [{ test: /\.tsx?$/, loader: 'esbuild-loader', options: { target: 'es2022' } }] },
  optimization: {
    chunkIds: 'named',
    // With LM3S_KEEP_NAMES set, a stack trace or a profile of the bundle names every function.
    minimizer: [
      new EsbuildPlugin({
        target: 'es2022',
        minifyWhitespace: true,
        minifySyntax: true,
        minifyIdentifiers: !process.env.LM3S_KEEP_NAMES,
      }),
    ],
  },
  performance: false,
  stats: 'errors-warnings',
};

module.exports = [
  {
    ...common,
    name: 'node',
    target: 'node20',
    entry: {
      cli: './src/cli/launcher.ts',
      main: './src/cli/main.ts',
      extension: './src/extension/main.ts',
      'language-server': './src/language/server.ts',
    },
    output: { path: path.join(__dirname, 'dist'), library: { type: 'commonjs2' }, clean: { keep: 'panel' } },
    externals: { vscode: 'commonjs vscode', 'js-fatfs': 'promise require("./fatfs.cjs")' },
    plugins: [
      new BannerPlugin({ banner: '#!/usr/bin/env node', raw: true, include: /^cli\.js$/ }),
      copyFatFs,
      licenceNotices('js-fatfs'),
    ],
  },
  {
    ...common,
    name: 'panel',
    target: ['web', 'es2022'],
    entry: {
      panel: ['./src/panel/main.tsx', '@vscode/codicons/dist/codicon.css', '@vscode/codicons/dist/codicon.ttf'],
      sidebar: './src/sidebar/main.tsx',
    },
    module: { rules: [...common.module.rules, { test: /codicon\.(css|ttf)$/, type: 'asset/resource' }] },
    output: { path: path.join(__dirname, 'dist/panel'), publicPath: '', assetModuleFilename: '[base]', clean: true },
    plugins: [licenceNotices()],
  },
];
