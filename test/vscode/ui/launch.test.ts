import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { workbench } from '../support/workbench';

const HELLO = 'hello/hello.c';

describe('starting to debug', () => {
  it('stops on a breakpoint in an example after F5, steps and shows a variable', async () => {
    const { page } = workbench;
    const line = workbench.lineOf(HELLO, 'uint32_t count = record_blink');
    await workbench.openFile(HELLO);
    await workbench.command('revealLine', { lineNumber: line, at: 'center' });
    await page.locator('.view-line', { hasText: 'uint32_t count = record_blink' }).click();
    await page.keyboard.press('F9');

    await workbench.pressF5();
    await workbench.row('Call Stack', 'main').waitFor();
    await page.keyboard.press('F5');
    await workbench.stoppedAt(line);
    await page.keyboard.press('F10');
    await workbench.stoppedAt(line + 1);
    await workbench.row('Variables', /^count\s*=\s*1$/).waitFor();
    await workbench.screenshotThemes('debugging');
  });

  it('runs an image from its context menu', async () => {
    const { page } = workbench;
    await workbench.evaluate(
      (vscode, file) => vscode.commands.executeCommand('revealInExplorer', vscode.Uri.file(file)),
      path.join(workbench.examples, 'adc_pwm/adc_pwm.elf'),
    );
    await workbench.contextMenu(page.getByRole('treeitem', { name: 'adc_pwm.elf' }), 'Debug in lm3s-sim');
    await page.locator('.tab.active', { hasText: 'adc_pwm.c' }).waitFor();
    await page.locator('.debug-top-stack-frame-line').first().waitFor();
  });

  it('finds the ARM ELF files on F5 with no launch.json, and asks only if there are several', async () => {
    const { page } = workbench;
    const folder = workbench.makeFolder();
    const copy = (from: string, to: string) => cpSync(path.join(workbench.examples, from), path.join(folder, to));
    copy(HELLO, HELLO);
    copy('hello/hello.elf', 'build output/app.elf');
    writeFileSync(path.join(folder, 'test.out'), 'Not firmware, whatever its name.');
    await workbench.openFolder(folder);
    await workbench.openFile(HELLO);
    await workbench.pressF5();
    await workbench.row('Call Stack', /main.*hello\.c/).waitFor();
    await workbench.stopDebugging();

    copy('uart_interrupt/uart_interrupt.c', 'uart_interrupt/uart_interrupt.c');
    copy('uart_interrupt/uart_interrupt.elf', 'target/thumbv7m-none-eabi/debug/shell');
    await workbench.openFile(HELLO);
    await workbench.pressF5();
    const choices = page.locator('.quick-input-list .label-name');
    await choices.getByText('Browse...').waitFor();
    assert.deepEqual(await choices.allTextContents(), ['shell', 'app.elf', 'Browse...']);
    await workbench.pick('shell');
    await workbench.row('Call Stack', /main.*uart_interrupt\.c/).waitFor();
  });
});
