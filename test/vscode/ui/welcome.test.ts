import assert from 'node:assert/strict';
import { accessSync, constants } from 'node:fs';
import path from 'node:path';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

describe('the walkthrough', () => {
  it('opens a writable copy of the examples from its first step', async () => {
    await workbench.closeFolder();
    await workbench.palette('lm3s-sim: Get Started');
    const button = workbench.page.getByRole('button', { name: 'Open Examples' });
    await button.waitFor();
    await workbench.screenshotThemes('walkthrough');
    await button.click();

    const copy = path.join(workbench.home, 'lm3s-examples');
    assert.equal(await workbench.reloadsInto(copy, () => workbench.pick('Create lm3s-examples')), copy);
    for (const file of ['.vscode/launch.json', 'Makefile', 'hello/hello.c', 'hello/hello.elf', 'common/link.ld']) {
      accessSync(path.join(copy, file), constants.W_OK);
    }
    await until('the first source beside the walkthrough', async () =>
      /^hello\.c,(Walkthrough|Welcome)/.test(String(await workbench.editorsInFront())),
    );
    await workbench.page.getByRole('button', { name: 'Start Debugging' }).click();
    await workbench.row('Call Stack', /main.*hello\.c/).waitFor();
  });
});
