import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const BUS_FAULT = /Bus fault: read of TIMER0.GPTMCTL while its clock is off/;
const FAULT = 'fault/fault.c';

const cursorLine = () => workbench.evaluate(({ window }) => (window.activeTextEditor?.selection.active.line ?? 0) + 1);

describe('what the user must read', () => {
  it('explains a fault in a box at every start with no file open, and links its backtrace', async function () {
    // The fault that this guards against came and went, so a second try would hide it.
    this.retries(0);
    const box = workbench.page.locator('.exception-widget', { hasText: BUS_FAULT });
    for (let start = 0; start < 4; start++) {
      await workbench.reset();
      await workbench.debug('A fault, explained');
      await box.waitFor();
    }
    await workbench.screenshotThemes('fault');
    const line = workbench.lineOf(FAULT, '    start_timer(');
    await box.locator('a.link', { hasText: `fault.c:${line}` }).click({ modifiers: ['Control'] });
    await until('the caller', async () => (await cursorLine()) === line);
  });

  it('explains a fault that has no source in a notification', async () => {
    const raw = path.join(workbench.makeFolder(), 'fault.bin');
    execFileSync('arm-none-eabi-objcopy', ['-O', 'binary', 'fault/fault.elf', raw], { cwd: workbench.examples });
    await workbench.debug({ executable: raw });
    await workbench.notification(BUS_FAULT).waitFor();
  });

  it('explains a fault without debugging, and names a misspelt key, with the terminal in front', async () => {
    await workbench.debug({ executable: 'fault/fault.elf', noDebug: true, realtme: true });
    await workbench.terminal.getByText('Hard fault!').waitFor();
    await workbench.notification(/"realtme" is not known. Did you mean realtime/).waitFor();
    await workbench.notification(BUS_FAULT).getByRole('button', { name: 'Go to Line' }).click();
    await until('the line', async () => (await cursorLine()) === workbench.lineOf(FAULT, 'TIMER0_CTL_R &='));
  });
});
