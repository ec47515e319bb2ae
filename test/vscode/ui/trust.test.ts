import assert from 'node:assert/strict';
import { Workbench } from '../support/workbench';

describe('in a folder that is not trusted', () => {
  const workbench = new Workbench();
  before(() => workbench.start({ asksForTrust: true }));
  after(() => workbench.stop());

  it('runs firmware only once the user has given trust', async () => {
    const { page } = workbench;
    const debugHello = async () => {
      await workbench.palette('Debug in lm3s-sim');
      await workbench.pick('hello.elf');
    };
    assert.equal(await workbench.evaluate((vscode) => vscode.workspace.isTrusted), false);
    await debugHello();
    await page.getByRole('button', { name: 'Cancel' }).click();
    assert.equal(await workbench.isDebugging(), false);

    await debugHello();
    await page.getByRole('button', { name: /Trust .*Continue/ }).click();
    await page.locator('.debug-toolbar').waitFor();
  });
});
