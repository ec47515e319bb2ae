import { until } from '../support/until';
import { workbench } from '../support/workbench';

const status = (text: RegExp) => workbench.page.locator('.statusbar-item[id$="lm3s-sim.status"]', { hasText: text });

describe('around a session', () => {
  it('types into the UART terminal, and keeps its text after the end', async () => {
    const { page, terminal } = workbench;
    await workbench.debug('UART with interrupts');
    await terminal.getByText('Type help and press Enter.').waitFor();
    await page.locator('.terminal-wrapper.active .xterm').click();
    await page.keyboard.type('couX');
    await page.keyboard.press('Backspace');
    await page.keyboard.type('nt\n');
    await terminal.getByText('8 bytes received').waitFor();
    await workbench.screenshotThemes('terminal');
    await workbench.stopDebugging();
    await terminal.filter({ hasText: /8 bytes received.*The simulation has ended/ }).waitFor();

    await workbench.debug('ADC and PWM');
    await terminal.filter({ hasText: /^Put 0 to 3 V on ADC0/ }).waitFor();
    await workbench.palette('lm3s-sim: Show UART Terminal');
    await workbench.pick('UART1');
    const names = () => workbench.evaluate((vscode) => vscode.window.terminals.map(({ name }) => name).join());
    await until('both terminals', async () => (await names()) === 'UART0 (ADC and PWM),UART1 (ADC and PWM)');
  });

  it('shows time, clock and speed in the status bar, which toggles real time', async () => {
    await workbench.debug({ executable: 'hello/hello.elf' });
    const icon = (name: string) => workbench.page.locator(`.statusbar-item .codicon-${name}`);
    // The button stays down while the text changes.
    const slowly = { delay: 600 };
    await status(/[1-9]\.\d s · 50 MHz/).waitFor();
    await icon('watch').click(slowly);
    await icon('rocket').waitFor();
    await status(/50 MHz · [\d,.]+×/).click(slowly);
    await icon('watch').waitFor();
    await workbench.stopDebugging();
    await status(/MHz/).waitFor({ state: 'hidden' });
  });

  it('resets the chip from the debug toolbar', async () => {
    await workbench.debug('UART with interrupts');
    await workbench.terminal.getByText('Type help').waitFor();
    await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Reset Chip' }).click();
    await workbench.terminal.filter({ hasText: /Type help.*Type help/ }).waitFor();
  });

  it('shows the state of whichever of two sessions is in focus', async () => {
    await workbench.debug({ name: 'Early', executable: 'hello/hello.elf', runToEntryPoint: 'main' });
    await workbench.debug({ name: 'Late', executable: 'hello/hello.elf', runToEntryPoint: 'record_blink' });
    await workbench.showOnly('Peripherals');
    await workbench.terminal.getByText('Hello from').waitFor();
    const header = workbench.pane('Peripherals').locator('.pane-header');
    for (const [name, clock, port] of [
      ['Late', /50 MHz/, /^GPIOA(?!not clocked)/],
      ['Early', /12 MHz/, /^GPIOAnot clocked/],
    ] as const) {
      await workbench.page.locator('.debug-toolbar select').selectOption({ label: name });
      await header.getByText(name).waitFor();
      await status(clock).waitFor();
      await (await workbench.liveTree('Peripherals')).getByRole('treeitem').filter({ hasText: port }).waitFor();
    }
  });
});
