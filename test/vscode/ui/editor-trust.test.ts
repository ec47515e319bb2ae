import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Workbench } from '../support/workbench';

describe('the editor, in a folder that is not trusted', () => {
  const workbench = new Workbench();
  before(() => workbench.start({ asksForTrust: true }));
  after(() => workbench.stop());

  it('checks the syntax of a script, but neither opens its files nor runs it until it is trusted', async () => {
    const { page, examples } = workbench;
    writeFileSync(path.join(examples, 'wrong.lm3s'), 'firmware "missing.elf"\npress\n');
    writeFileSync(path.join(examples, 'writes.lm3s'), 'firmware "hello/hello.elf"\nscreenshot "written.png"\n');
    await workbench.openFile('wrong.lm3s');
    await page.locator('.squiggly-error').first().waitFor();
    assert.equal(await page.locator('.squiggly-warning').count(), 0);

    await workbench.command('workbench.view.testing.focus');
    await workbench.openFile('writes.lm3s');
    await page.locator('.testing-run-glyph').first().click();
    await page.getByRole('button', { name: 'Cancel', exact: true }).click();
    assert.equal(existsSync(path.join(examples, 'written.png')), false);

    await workbench.openFile('wrong.lm3s');
    await workbench.evaluate(({ commands }) => void commands.executeCommand('testing.runCurrentFile'));
    await page.getByRole('button', { name: /Trust .*Continue/ }).click();
    await page.locator('.squiggly-warning').first().waitFor();
  });
});
