import assert from 'node:assert/strict';
import path from 'node:path';
import { ROOT } from '../support/paths';
import { workbench } from '../support/workbench';

const launch = (firmware: string, keys = {}) =>
  workbench.evaluate(({ debug, workspace }, config) => debug.startDebugging(workspace.workspaceFolders[0], config), {
    type: 'lm3s',
    request: 'launch',
    name: firmware,
    executable: path.join(ROOT, `test/firmware/${firmware}.elf`),
    ...keys,
  });

describe('networks', () => {
  it('sends CAN frames from the panel, and lists them with the answers', async () => {
    const { webview } = workbench;
    await launch('can');
    await webview.getByRole('tab', { name: 'CAN' }).click();
    const field = webview.getByRole('textbox', { name: 'Frame to send' });
    for (const frame of ['0x123 10 20', 'extended 0x1ABCDEF 01 02 03 04 05 06 07 08', '0x7FF remote 2']) {
      await field.fill(frame);
      await field.press('Enter');
    }
    await webview.getByRole('cell', { name: 'remote' }).waitFor();
    const answer = webview.getByRole('row').filter({ hasText: '0x321' });
    assert.match(await answer.innerText(), /main\s+0x321\s+2\s+11 21/);
    await workbench.screenshot('panel-can');
    await webview.getByRole('tab', { name: 'Board' }).click();
  });

  it("offers the link to the firmware's page", async () => {
    await launch('tcp-echo', { forward: '0:80' });
    await workbench.page.getByRole('button', { name: 'Open in Browser' }).waitFor();
    await workbench.screenshot('web-page');
  });
});
