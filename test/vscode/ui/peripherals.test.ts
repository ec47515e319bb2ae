import assert from 'node:assert/strict';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const HELLO = { executable: 'hello/hello.elf' };
const row = (text: string | RegExp) => workbench.row('Peripherals', text);
const clipboard = () => workbench.evaluate((vscode) => vscode.env.clipboard.readText());

async function start(launch: Record<string, unknown>) {
  await workbench.debug(launch);
  await workbench.showOnly('Peripherals');
  await workbench.pane('Peripherals').locator('.monaco-list-row').first().waitFor();
  await workbench.command('workbench.actions.treeView.lm3s.peripherals.collapseAll');
  await row(/^SYSCTL50 MHz/).waitFor();
}

/** Gives the row, which is then selected. */
async function find(name: string) {
  await workbench.palette('LM3S: Find Register');
  await workbench.page.getByPlaceholder('Find a block').fill(name);
  await workbench.pick(new RegExp(`^${name}(0x|\\[)`));
  const found = row(new RegExp(`^${name.split('.').at(-1)} =`));
  await found.and(workbench.page.locator('.selected.focused')).waitFor();
  // The last thing that finding does is to open the row.
  await found.and(workbench.page.locator(':not([aria-expanded="false"])')).waitFor();
  return found;
}

describe('the Peripherals view', () => {
  it('sums up blocks, and shows a register change while the firmware runs', async () => {
    await start(HELLO);
    await row(/^ADCnot clocked/).waitFor();
    await workbench.screenshotThemes('peripherals-blocks');
    await find('GPIOF.GPIODATA');
    for (const level of [1, 0, 1]) await row(`GPIODATA = 0x0${level}`).waitFor();
    await row('GPIODATA = ').locator('.highlight').waitFor();
    assert.equal(await row('GPIODIR = ').locator('.highlight').count(), 0);
  });

  it('edits a register, and says why a value is refused', async () => {
    await start(HELLO);
    await find('UART0.UARTIBRD');
    await workbench.pane('Peripherals').getByRole('tree').press('F2');
    await workbench.page.getByText('Set UART0.UARTIBRD').waitFor();
    await workbench.answer('no_such_name');
    await workbench.page.locator('.quick-input-message', { hasText: 'no_such_name' }).waitFor();
    await workbench.answer('1 << 5 | 3');
    await row('UARTIBRD = 0x0023').waitFor();
  });

  it('edits a field by the names of its values, and copies it', async () => {
    await start({ ...HELLO, runToEntryPoint: 'record_blink' });
    const field = await find('UART0.UARTLCRH.WLEN');
    await row('WLEN = 3 (8 bits)').waitFor();
    await workbench.contextMenu(field, 'Set Value');
    await workbench.pick('7 bits');
    await row('WLEN = 2 (7 bits)').waitFor();
    await row('UARTLCRH = 0x50').hover();
    await workbench.page.locator('.monaco-hover', { hasText: '0x4000C02C' }).waitFor();
    await workbench.screenshotThemes('peripherals-tooltip');

    await workbench.contextMenu(field, 'Copy as Expression');
    await until('the copied name', async () => (await clipboard()) === 'UART0.UARTLCRH.WLEN');
    await workbench.contextMenu(row('UARTLCRH = '), 'Copy Value');
    await until('the copied value', async () => (await clipboard()) === '0x50');
  });

  it('pins a register, and breaks when it changes', async () => {
    await start({ ...HELLO, runToEntryPoint: 'record_blink' });
    await workbench.contextMenu(await find('GPIOF.GPIODATA'), 'Pin');
    await workbench.command('list.focusFirst');
    await workbench.contextMenu(row('GPIOF.GPIODATA = 0x01'), 'Break on Value Change');
    await row('GPIOF.GPIODATA').locator('.codicon-debug-breakpoint-data').waitFor();
    await workbench.page.keyboard.press('F5');
    await workbench.page.locator('.tab.active', { hasText: 'board.c' }).waitFor();
    await row('GPIOF.GPIODATA = 0x00').locator('.highlight').waitFor();
    await workbench.showOnly('Peripherals', 'Interrupts');
    await workbench.screenshotThemes('peripherals');
    await workbench.contextMenu(row('GPIOF.GPIODATA'), 'Unpin');
    await row('GPIOF.GPIODATA').waitFor({ state: 'hidden' });
  });
});

describe('the Interrupts view', () => {
  it('counts an interrupt, makes it pending, and leads to its handler', async () => {
    await workbench.debug({ executable: 'adc_pwm/adc_pwm.elf' });
    await workbench.showOnly('Interrupts');
    const adc = workbench.row('Interrupts', /^ADCSS3.*\d× · priority 0 · ADC3_Handler/);
    const first = await adc.textContent();
    await until('the count to rise', async () => (await adc.textContent()) !== first);
    await workbench.command('workbench.action.debug.pause');
    await workbench.page.locator('.debug-top-stack-frame-line').first().waitFor();

    await workbench.command('lm3s.interrupts.showAll');
    await workbench.contextMenu(workbench.row('Interrupts', /^UART0disabled/), 'Set Pending');
    await workbench.row('Interrupts', /^UART0pending, disabled/).waitFor();
    await workbench.screenshotThemes('interrupts');
    await workbench.command('lm3s.interrupts.showUsed');
    await workbench.row('Interrupts', 'HardFault').waitFor({ state: 'hidden' });
    await workbench.contextMenu(adc, 'Go to Handler');
    const line = workbench.lineOf('adc_pwm/adc_pwm.c', 'void ADC3_Handler');
    await workbench.page.locator('.statusbar-item', { hasText: new RegExp(`Ln (${line}|${line + 1}),`) }).waitFor();
  });
});
