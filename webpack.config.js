const path = require('node:path');
const { EsbuildPlugin } = require('esbuild-loader');
const { BannerPlugin } = require('webpack');
const { licenceNotices } = require('./scripts/licence-notices.cjs');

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
    externals: { vscode: 'commonjs vscode' },
    plugins: [new BannerPlugin({ banner: '#!/usr/bin/env node', raw: true, include: /^cli\.js$/ }), licenceNotices],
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
    plugins: [licenceNotices],
  },
];
