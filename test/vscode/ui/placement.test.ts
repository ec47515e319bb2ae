import assert from 'node:assert/strict';
import { dirtyFiles } from '../support/project';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const SKETCH = 'oled_buttons/oled_buttons.c';
const PANEL = 'LM3S8962';

const inState = (text: string) => workbench.webview.locator('.state', { hasText: text }).waitFor();
const openTab = (name: string) => workbench.webview.getByRole('tab', { name }).click();
const inFront = (...titles: string[]) =>
  until(`${titles} in front`, async () => String(await workbench.editorsInFront()) === String(titles));
const panelHasFocus = () => workbench.page.evaluate(() => document.activeElement?.matches('iframe.webview'));
const codeBox = async () =>
  (await workbench.page.locator('.editor-instance .monaco-editor').first().boundingBox()) ?? assert.fail();
const stopsAt = (name: string) =>
  workbench.evaluate(
    ({ debug, FunctionBreakpoint }, name) => debug.addBreakpoints([new FunctionBreakpoint(name)]),
    name,
  );

async function inWindowOf(width: number, height: number, test: () => Promise<void>) {
  const usual = workbench.page.viewportSize() ?? assert.fail();
  await workbench.page.setViewportSize({ width, height });
  await test().finally(() => workbench.page.setViewportSize(usual));
}

describe("the panel's place", () => {
  it('is beside the code when no editor was open, and again after all files have been closed', async () => {
    for (let start = 0; start < 2; start++) {
      await workbench.debug('Hello');
      await inFront('hello.c', PANEL);
      await openTab('Board');
      await stopsAt('led_set');
      await workbench.page.keyboard.press('F5');
      await inFront('board.c', PANEL);
      await inState('Paused');
      await workbench.stopDebugging();
      await workbench.evaluate(async ({ window, debug }) => {
        debug.removeBreakpoints(debug.breakpoints);
        await window.tabGroups.close(
          window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(({ label }) => label.endsWith('.c'))),
        );
      });
      await inFront(PANEL);
    }
    const locked = workbench.page.locator('.editor-group-container.locked');
    await locked.waitFor();
    await workbench.command('workbench.action.closeAllEditors');
    await locked.waitFor({ state: 'hidden' });
  });

  it('is not covered by a stop in a group that it shares', async () => {
    await workbench.openFile('hello/hello.c');
    await workbench.command('workbench.action.splitEditorRight');
    await workbench.openFile('README.md');
    await workbench.command('workbench.action.focusFirstEditorGroup');
    await workbench.debug({ executable: 'hello/hello.elf' });
    await openTab('Board');
    await workbench.page.locator('.editor-group-container.locked').waitFor();
    await stopsAt('led_set');
    await inFront('board.c', PANEL);
  });

  it('is below the code in a narrow window', () =>
    inWindowOf(900, 1100, async () => {
      await workbench.debug('Hello');
      await inFront('hello.c', PANEL);
      await inState('Paused');
      assert.ok((await codeBox()).width > 500);
      await workbench.screenshotThemes('narrow-window');
    }));

  it('leaves the code its width in a small window, and is whole when its tab brings it back', () =>
    inWindowOf(800, 600, async () => {
      await workbench.debug('Hello');
      await inFront('hello.c');
      assert.ok((await codeBox()).width > 400);
      await workbench.screenshotThemes('small-window');
      await workbench.page.locator('.tab', { hasText: PANEL }).press('Enter');
      await inState('Paused');
      await workbench.webview.getByRole('img', { name: 'OLED display' }).waitFor();
    }));
});

describe('a stop', () => {
  it('leaves the keys with the Board', async () => {
    const { keyboard } = workbench.page;
    const line = await workbench.breakAt(SKETCH, '            wipe_pad();');
    await workbench.debug('OLED and buttons');
    await openTab('Board');
    await inState('Running');
    for (let press = 0; press < 2; press++) {
      await keyboard.press('Enter');
      await inState('Paused');
      await workbench.stoppedAt(line);
      assert.ok(await panelHasFocus());
      await keyboard.press('F5');
      await inState('Running');
    }
    assert.deepEqual(await dirtyFiles(), []);
  });

  it('leaves the keys with the logic analyser', async () => {
    const { page, webview } = workbench;
    await workbench.debug({ executable: 'hello/hello.elf' });
    await workbench.terminal.getByText('blink 2').waitFor();
    await openTab('Logic');
    await page.keyboard.press('F6');
    await inState('Paused');
    const row = webview.getByRole('listitem').filter({ hasText: 'PF0' }).first();
    await until('an edge', async () => {
      await row.press('ArrowLeft');
      return webview.locator('.cursor.A').count();
    });
    await page.keyboard.press('Enter');
    await workbench.stoppedAt(workbench.lineOf('common/board.c', 'lit ? LED_PIN'));
    await inFront('board.c', PANEL);
    await page.keyboard.type('++', { delay: 100 });
    assert.deepEqual([await panelHasFocus(), await dirtyFiles()], [true, []]);
    await webview.getByRole('button', { name: 'Add', exact: true }).click();
    await page.getByPlaceholder('A pin, a bus').waitFor();
    await page.keyboard.press('Escape');
    await until('the panel to have the focus', panelHasFocus);
    await openTab('Board');
  });

  it('leaves the keys with the UART terminal', async () => {
    const { page, terminal } = workbench;
    await workbench.debug('UART with interrupts');
    await terminal.getByText('Type help').waitFor();
    const line = await workbench.breakAt('uart_interrupt/uart_interrupt.c', 'put(&received, byte);');
    await page.locator('.terminal-wrapper.active .xterm').click();
    await page.keyboard.press('h');
    await workbench.stoppedAt(line);
    await page.keyboard.type('elp', { delay: 100 });
    assert.deepEqual(await dirtyFiles(), []);
  });

  it("gives the keys back to the panel after an exception's box has taken them", async () => {
    await workbench.debug({ executable: 'fault/fault.elf', runToEntryPoint: 'main' });
    await inFront('fault.c', PANEL);
    await openTab('Board');
    await workbench.page.keyboard.press('F5');
    await workbench.page.locator('.exception-widget').waitFor();
    await until('the panel to have the focus', panelHasFocus);
  });
});
