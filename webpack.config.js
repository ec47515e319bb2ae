const { existsSync } = require('node:fs');
const path = require('node:path');
const { EsbuildPlugin } = require('esbuild-loader');
const { BannerPlugin } = require('webpack');

const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file)));

const common = {
  mode: 'production',
  context: __dirname,
  resolve: { extensions: ['.ts', '.tsx', '.js'] },
  module: { rules: [{ test: /\.tsx?$/, loader: 'esbuild-loader', options: { target: 'es2022' } }] },
  optimization: {
    chunkIds: 'named',
    // Names stay, so that a stack trace or a profile of the bundle can be read.
    minimizer: [new EsbuildPlugin({ target: 'es2022', minifyWhitespace: true, minifySyntax: true })],
  },
  performance: false,
  stats: 'errors-warnings',
};

module.exports = [
  {
    ...common,
    name: 'node',
    target: 'node20',
    entry: present({ cli: './src/cli/main.ts', extension: './src/extension/main.ts' }),
    output: { path: path.join(__dirname, 'dist'), library: { type: 'commonjs2' }, clean: true },
    externals: { vscode: 'commonjs vscode' },
    plugins: [new BannerPlugin({ banner: '#!/usr/bin/env node', raw: true, include: /^cli\.js$/ })],
  },
];
