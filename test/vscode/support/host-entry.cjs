// VS Code loads this in its extension host, and calls run.
require('tsx/cjs');
const { runMocha } = require('./run-mocha.ts');

exports.run = async () => {
  if (!(await runMocha(JSON.parse(process.env.LM3S_HOST_TESTS)))) throw new Error('Some tests failed.');
};
