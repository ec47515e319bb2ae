import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const openTab = (name: string) => workbench.webview.getByRole('tab', { name }).click();
const button = (name: string) => workbench.webview.getByRole('button', { name, exact: true });
const traceRow = (name: string) => workbench.webview.getByRole('listitem').filter({ hasText: name }).first();

async function addChannel(label: string) {
  await button('Add').click();
  await workbench.pick(label, label);
}

async function exported() {
  const { page } = workbench;
  const file = path.join(workbench.makeFolder(), 'trace.vcd');
  await button('Export as VCD…').click();
  await page.locator('.quick-input-title', { hasText: 'Export the Trace' }).waitFor();
  await until('the dialog to fill in a name', async () =>
    (await page.locator('.quick-input-box input').inputValue()).endsWith('trace.vcd'),
  );
  await workbench.answer(file);
  // The dialog ignores Enter while it lists the folder that was typed.
  await until('the dialog to close', async () => {
    const isOpen = await page.locator('.quick-input-widget').isVisible();
    if (isOpen) await page.keyboard.press('Enter');
    return !isOpen;
  });
  await until('the file', () => existsSync(file) && /#\d+\n$/.test(readFileSync(file, 'utf8')));
  return readFileSync(file, 'utf8');
}

const ruler = () => workbench.webview.locator('.ruler').textContent();
const readout = () => workbench.webview.locator('.logic footer').textContent();
const edgesOf = async (name: string) =>
  (await traceRow(name).locator('.line').getAttribute('d'))?.match(/V/g)?.length ?? 0;
const filledIn = () =>
  until('the gaps to be filled', async () => (await workbench.webview.locator('.gap').count()) === 0);

/** Clicks a row where cursor A is. */
async function clickAtCursor(name: string) {
  const cursor = await workbench.webview.locator('.cursor.A rect').boundingBox();
  const row = await traceRow(name).boundingBox();
  assert.ok(cursor && row);
  await workbench.page.mouse.click(cursor.x + cursor.width / 2, row.y + row.height / 2);
}

/** Runs the example past some blinks, with another tab in front, and then shows all of them. */
async function showUnwatchedBlinks() {
  await workbench.openFile('hello/hello.c');
  await workbench.debug({ executable: 'hello/hello.elf' });
  await openTab('Board');
  await workbench.terminal.getByText('blink 6').waitFor();
  await openTab('Logic');
  await traceRow('PF0').locator('.value', { hasText: /[01]/ }).waitFor();
  await workbench.page.keyboard.press('Home');
  await until('the first blinks', async () => (await edgesOf('PF0')) >= 8);
  await filledIn();
}

describe('the Logic tab', () => {
  it('traces the past, goes to the instruction behind an edge, and exports', async () => {
    await workbench.openFile('hello/hello.c');
    await workbench.debug({ executable: 'hello/hello.elf', runToEntryPoint: 'sleep_ms' });
    await workbench.row('Call Stack', /^sleep_ms/).waitFor();
    await openTab('Logic');
    await addChannel('Variable…');
    await workbench.answer('blinks.count');
    await traceRow('blinks.count').locator('.value', { hasText: '1' }).waitFor({ state: 'attached' });
    await button('Show All (Home)').click();
    await traceRow('UART0 Tx').locator('.word', { hasText: "'H' 0x48" }).waitFor();

    await traceRow('PF0').press('ArrowLeft');
    await clickAtCursor('PF0');
    await workbench.stoppedAt(workbench.lineOf('common/board.c', 'lit ? LED_PIN'));
    await workbench.screenshotThemes('panel-logic');

    assert.match(await exported(), /blinks\.count/);
    await openTab('Board');
  });

  it('fills in the past of a running firmware, and of a row that is added to it', async () => {
    const { page, webview } = workbench;
    await showUnwatchedBlinks();
    await addChannel('PD5');
    await traceRow('PD5').locator('.floating').waitFor({ state: 'attached' });
    await filledIn();
    assert.ok((await edgesOf('PF0')) >= 8);

    await traceRow('PD5').locator('.label').hover();
    await button('Draw PD5 as a Curve (C)').click();
    await traceRow('PD5').getByText('3.3 V').waitFor();
    await page.keyboard.press('Delete');
    await traceRow('PD5').waitFor({ state: 'detached' });
    await webview.locator('.state', { hasText: 'Running' }).waitFor();
    await openTab('Board');
  });

  it('keeps its cursor, zoom and future over a change of tabs and after Stop, and exports then', async () => {
    const { page, webview } = workbench;
    await showUnwatchedBlinks();
    await webview.locator('.ruler').click({ position: { x: 20, y: 10 } });
    const placed = await readout();
    await traceRow('PF0').press('ArrowRight');
    await until('the cursor to move', async () => (await readout()) !== placed);
    await clickAtCursor('PF0');
    await workbench.stoppedAt(workbench.lineOf('common/board.c', 'lit ? LED_PIN'));
    await webview.locator('.future').waitFor();
    const flag = await webview.locator('.cursor.A rect').boundingBox();
    const time = await webview.locator('.ruler text').first().boundingBox();
    assert.ok(flag && time && flag.y >= time.y + time.height - 1);

    await workbench.command('workbench.action.focusFirstEditorGroup');
    await workbench.command('workbench.action.focusSecondEditorGroup');
    await traceRow('PF0').and(webview.locator(':focus')).waitFor();
    const [wide, all] = [await ruler(), await edgesOf('PF0')];
    await page.keyboard.press('+');
    await until('a zoom', async () => (await ruler()) !== wide);
    const picture = async () => String([await ruler(), await readout(), await edgesOf('PF0')]);
    await until('fewer edges', async () => (await edgesOf('PF0')) < all);
    const before = await picture();
    await openTab('Pins');
    await openTab('Logic');
    await until('the same picture', async () => (await picture()) === before);
    await webview.locator('.future').waitFor();

    await openTab('Board');
    await workbench.stopDebugging();
    await webview.locator('.state', { hasText: 'Ended' }).waitFor();
    await openTab('Logic');
    await until('the same picture after Stop', async () => (await picture()) === before);
    await page.keyboard.press('Home');
    await until('all edges', async () => (await edgesOf('PF0')) >= 8);
    assert.match(await exported(), /wire 1 % PF0 .*#0\nz%\n/s);
    await openTab('Board');
  });
});
