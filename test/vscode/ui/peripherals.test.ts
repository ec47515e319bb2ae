import assert from 'node:assert/strict';
import type { Frame, Locator } from 'playwright-core';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const HELLO = { executable: 'hello/hello.elf' };
const TIMER = { executable: 'adc_pwm/adc_pwm.elf' };
const ROUNDS = 4;

let view: Frame;
const row = (text: string | RegExp) => view.getByRole('treeitem').filter({ hasText: text }).first();
const clipboard = () => workbench.evaluate((vscode) => vscode.env.clipboard.readText());
const treeHasFocus = () => until('the focus', () => view.evaluate(() => document.hasFocus()));

async function start(launch: Record<string, unknown>, title = 'Peripherals', ...others: string[]) {
  await workbench.debug(launch);
  await workbench.showOnly(title, ...others);
  view = await workbench.liveTree(title);
}

/** The button stays down for longer than it takes the view to update. */
async function slowClick(target: Locator, button: 'left' | 'right' = 'left') {
  await target.hover();
  await workbench.page.mouse.down({ button });
  await workbench.page.waitForTimeout(300);
  await workbench.page.mouse.up({ button });
}

async function clickButton(target: Locator, name: string) {
  await target.hover();
  await slowClick(target.getByRole('button', { name, exact: true }));
}

async function choose(target: Locator, title: string) {
  await slowClick(target, 'right');
  const item = workbench.page.getByRole('menuitem', { name: title }).first();
  await slowClick(item);
  await item.waitFor({ state: 'hidden' });
}

/** Types and presses Enter at once. Gives the row, which is then selected. */
async function find(typed: string, name = typed) {
  await workbench.palette('lm3s-sim: Find Register');
  await workbench.page.getByPlaceholder('Find a block').waitFor();
  await workbench.page.keyboard.type(`${typed}\n`);
  const found = view.locator(`[id="${name}"]`);
  await found.and(view.locator('[aria-selected="true"]')).waitFor();
  await treeHasFocus();
  return found;
}

describe('the Peripherals view', () => {
  it('opens on F5 with room beside Variables and Call Stack, and leaves a narrow window alone', async () => {
    const { page } = workbench;
    const size = page.viewportSize() ?? assert.fail();
    const bar = page.locator('.part.auxiliarybar');
    const opensOnStart = (value: boolean) =>
      workbench.evaluate(
        (vscode, value) => vscode.workspace.getConfiguration().update('lm3s.peripherals.openOnStart', value, true),
        value,
      );
    await opensOnStart(true);
    try {
      await page.setViewportSize({ width: 1400, height: 850 });
      await workbench.command('workbench.action.closeAuxiliaryBar');
      await workbench.openFile('hello/hello.c');
      for (let session = 0; session < 2; session++) {
        // The second starts from the editor, which must keep the focus.
        await (session === 0 ? workbench.pressF5() : page.keyboard.press('F5'));
        await bar.waitFor();
        await workbench.row('Variables', 'greeting').waitFor();
        await workbench.row('Call Stack', 'main').waitFor();
        await until('thirty rows', async () => {
          view = await workbench.liveTree('Peripherals');
          return (await view.evaluate(() => innerHeight).catch(() => 0)) > 30 * 22;
        });
        await page.locator('.editor-instance .monaco-editor.focused').waitFor();
        await page.keyboard.press('F5');
        await row(/^SYSCTL50 MHz/).waitFor();
        if (session === 0) await workbench.screenshotThemes('peripherals-place');
        await page.keyboard.press('Shift+F5');
        await bar.waitFor({ state: 'hidden' });
        await workbench.stopDebugging();
      }

      // A bar that the user has opened stays open.
      await workbench.command('workbench.action.toggleAuxiliaryBar');
      await workbench.pressF5();
      view = await workbench.liveTree('Peripherals');
      await workbench.stopDebugging();
      await until('the view to go', () => view.isDetached());
      assert.ok(await bar.isVisible());
      await workbench.command('workbench.action.closeAuxiliaryBar');

      await page.setViewportSize({ width: 1200, height: 850 });
      await workbench.pressF5();
      view = await workbench.liveTree('Peripherals');
      await bar.waitFor({ state: 'hidden' });
      await find('UART0.UARTLCRH');
    } finally {
      await opensOnStart(false);
      await workbench.command('lm3s.peripherals.resetViewLocation');
      await workbench.command('workbench.action.closeAuxiliaryBar');
      await page.setViewportSize(size);
    }
  });

  it('sums up blocks, finds by words and macros, and shows a change while the firmware runs', async () => {
    await start(HELLO);
    await row(/^SYSCTL50 MHz/).waitFor();
    await row(/^ADCnot clocked/).waitFor();
    await find('timer0 ctl', 'TIMER0.GPTMCTL');
    const data = await find('GPIO_PORTF_DATA_R', 'GPIOF.GPIODATA');
    for (const level of [1, 0, 1]) await data.filter({ hasText: `GPIODATA = 0x0${level}` }).waitFor();
    await data.locator('.highlight').waitFor();
    assert.equal(await row('GPIODIR = ').locator('.highlight').count(), 0);
    await workbench.page.keyboard.press('Control+f');
    await workbench.page.getByPlaceholder('Find a block').waitFor();
    await workbench.page.keyboard.press('Escape');
    await treeHasFocus();
  });

  it('loses no click on a button, a menu or a twistie, and no key, while a timer runs', async function () {
    // The fault that this guards against came and went, so a second try would hide it.
    this.retries(0);
    const { page } = workbench;
    await start(TIMER);
    const load = await find('TIMER0.GPTMTAILR');
    const count = await find('TIMER0.GPTMTAR');
    const box = page.getByText('Set TIMER0.GPTMTAILR');
    async function dismiss() {
      await box.waitFor();
      await page.keyboard.press('Escape');
      await box.waitFor({ state: 'hidden' });
      await treeHasFocus();
    }
    for (let round = 0; round < ROUNDS; round++) {
      await clickButton(load, 'Set Value');
      await dismiss();
      await page.keyboard.press('F2');
      await dismiss();

      await clickButton(count, round % 2 ? 'Unpin' : 'Pin');
      await row('TIMER0.GPTMTAR =').waitFor({ state: round % 2 ? 'detached' : 'attached' });

      const field = round % 2 ? 'TARH' : 'TARL';
      await choose(row(`${field} =`), 'Copy as Expression');
      await until('the copied name', async () => (await clipboard()) === `TIMER0.GPTMTAR.${field}`);

      await slowClick(count);
      await row('TARL =').waitFor({ state: 'detached' });
      await page.keyboard.press('ArrowRight');
      await page.keyboard.press('ArrowRight');
      await page.keyboard.press('Control+c');
      await until('the copied value', async () => /^0x[\dA-F]{4}$/.test(await clipboard()));
    }
  });

  it('shows a running counter and its fields from one reading', async () => {
    await start(TIMER);
    await find('TIMER0.GPTMTAR');
    const seen = new Set<string>();
    await until('three readings', async () => {
      const [whole, high, low] = await view.locator('[id^="TIMER0.GPTMTAR"] .value').allTextContents();
      assert.equal(whole, high + low.slice(2));
      return seen.add(whole).size >= 3;
    });
  });

  it('edits a register, says why a value is refused, and keeps the focus', async () => {
    await start(HELLO);
    await find('UART0.UARTIBRD');
    await workbench.page.keyboard.press('F2');
    await workbench.page.getByText('Set UART0.UARTIBRD').waitFor();
    await workbench.answer('no_such_name');
    await workbench.page.locator('.quick-input-message', { hasText: 'no_such_name' }).waitFor();
    await workbench.answer('1 << 5 | 3');
    await row('UARTIBRD = 0x0023').waitFor();
    await treeHasFocus();
  });

  it('edits a field by the names of its values, and copies it', async () => {
    const { page } = workbench;
    await start({ ...HELLO, runToEntryPoint: 'record_blink' });
    await page.locator('.debug-top-stack-frame-line').first().waitFor();
    await find('UART0.UARTLCRH.WLEN');
    await view.getByRole('treeitem', { name: 'WLEN = 3 (8 bits)' }).waitFor();
    await page.keyboard.press('Shift+F10');
    await slowClick(page.getByRole('menuitem', { name: 'Set Value' }));
    await workbench.pick('7 bits');
    await row('WLEN = 2 (7 bits)').waitFor();
    await row('UARTLCRH = 0x50').hover();
    assert.match(String(await row('UARTLCRH = ').getAttribute('title')), /0x4000C02C.*Binary: 0101 0000/s);
    await choose(row('UARTLCRH = '), 'Copy Value');
    await until('the copied value', async () => (await clipboard()) === '0x50');
    await treeHasFocus();
    await page.keyboard.press('ArrowLeft');
    await view.locator('footer', { hasText: '0x4000C02C' }).waitFor();
    await workbench.screenshotThemes('peripherals-details');
    await workbench.command('workbench.actions.treeView.lm3s.peripherals.collapseAll');
    await row('UARTLCRH = ').waitFor({ state: 'detached' });
  });

  it('breaks on the line that changes a register, with a breakpoint that the Breakpoints view rules', async () => {
    const { page } = workbench;
    await start(HELLO, 'Peripherals', 'Call Stack', 'Breakpoints');
    const data = await find('GPIOF.GPIODATA');
    const listed = workbench.row('Breakpoints', 'GPIOF.GPIODATA changes');
    const line = workbench.lineOf('common/board.c', 'GPIO_PORTF_PINS(LED_PIN) = lit');
    async function runsOn() {
      await page.keyboard.press('F5');
      for (const level of [1, 0, 1, 0]) await data.filter({ hasText: `= 0x0${level}` }).waitFor();
    }

    await choose(data, 'Break on Value Change');
    await workbench.stoppedAt(line);
    await listed.waitFor();
    await data.locator('.breakpoint').waitFor();
    await workbench.screenshotThemes('peripherals-breakpoint');
    await workbench.contextMenu(listed, 'Disable All Breakpoints');
    await data.locator('.disabled').waitFor();
    await runsOn();

    await slowClick(listed.getByRole('checkbox'));
    await workbench.stoppedAt(line);
    await workbench.contextMenu(listed, 'Remove All Breakpoints');
    await data.locator('.icon').waitFor({ state: 'detached' });
    await runsOn();
    // Disable All has also turned off the filter that other tests rely on.
    await workbench.row('Breakpoints', 'Faults').getByRole('checkbox').check();
  });
});

describe('the Interrupts view', () => {
  it('counts an interrupt, and loses no click on it meanwhile', async function () {
    // The fault that this guards against came and went, so a second try would hide it.
    this.retries(0);
    await start(TIMER, 'Interrupts');
    const adc = row(/^ADCSS3.*\d× · priority 0 · ADC3_Handler/);
    const first = await adc.textContent();
    await until('the count to rise', async () => (await adc.textContent()) !== first);
    const line = workbench.lineOf('adc_pwm/adc_pwm.c', 'void ADC3_Handler');
    for (let round = 0; round < ROUNDS; round++) {
      await workbench.openFile('hello/hello.c');
      await (round % 2 ? choose : clickButton)(adc, 'Go to Handler');
      await workbench.page.locator('.tab.active', { hasText: 'adc_pwm.c' }).first().waitFor();
      await workbench.page.locator('.statusbar-item', { hasText: new RegExp(`Ln (${line}|${line + 1}),`) }).waitFor();
    }

    await workbench.command('lm3s.interrupts.showAll');
    await choose(row(/^UART0disabled/), 'Set Pending');
    await row(/^UART0pending, disabled/).waitFor();
    await workbench.screenshotThemes('interrupts');
    await workbench.command('lm3s.interrupts.showUsed');
    await row('HardFault').waitFor({ state: 'hidden' });
  });
});

describe("the loader's exception filters", () => {
  it('are listed only where a loader is in play', async () => {
    const filter = workbench.row('Breakpoints', 'Loader packets');
    await workbench.debug({ loader: true });
    await workbench.showOnly('Breakpoints');
    await slowClick(filter.getByRole('checkbox'));
    await filter.getByRole('checkbox', { checked: true }).uncheck();
    await workbench.stopDebugging();
    await workbench.debug(HELLO);
    await filter.waitFor({ state: 'hidden' });
    await workbench.row('Breakpoints', 'Firmware warnings').waitFor();
  });
});
