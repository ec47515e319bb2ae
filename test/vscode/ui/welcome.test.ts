import assert from 'node:assert/strict';
import { accessSync, constants } from 'node:fs';
import path from 'node:path';
import { workbench } from '../support/workbench';

describe('the walkthrough', () => {
  it('opens a writable copy of the examples from its first step', async () => {
    await workbench.closeFolder();
    await workbench.palette('LM3S: Get Started');
    const button = workbench.page.getByRole('button', { name: 'Open Examples' });
    await button.waitFor();
    await workbench.screenshotThemes('walkthrough');
    await button.click();

    const copy = path.join(workbench.home, 'lm3s-examples');
    assert.equal(await workbench.reloadsInto(copy, () => workbench.pick('Create lm3s-examples')), copy);
    for (const file of ['.vscode/launch.json', 'Makefile', 'hello/hello.c', 'hello/hello.elf', 'common/link.ld']) {
      accessSync(path.join(copy, file), constants.W_OK);
    }
  });
});
