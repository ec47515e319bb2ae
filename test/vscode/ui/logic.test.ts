import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const openTab = (name: string) => workbench.webview.getByRole('tab', { name }).click();
const button = (name: string) => workbench.webview.getByRole('button', { name, exact: true });
const traceRow = (name: string) => workbench.webview.getByRole('listitem').filter({ hasText: name }).first();

async function breakAt(file: string, text: string) {
  const line = workbench.lineOf(file, text);
  await workbench.evaluate(
    ({ debug, SourceBreakpoint, Location, Uri, Position }, file, line) =>
      debug.addBreakpoints([new SourceBreakpoint(new Location(Uri.file(file), new Position(line - 1, 0)))]),
    path.join(workbench.examples, file),
    line,
  );
  return line;
}

async function addChannel(label: string) {
  await button('Add').click();
  await workbench.pick(label, label);
}

describe('the Logic tab', () => {
  it('traces the past, goes to the instruction behind an edge, and exports', async () => {
    const { page, webview } = workbench;
    await workbench.openFile('hello/hello.c');
    const line = await breakAt('hello/hello.c', 'sleep_ms(HALF_PERIOD_MS);');
    await workbench.debug({ executable: 'hello/hello.elf' });
    await workbench.stoppedAt(line);
    await openTab('Logic');
    await addChannel('Variable…');
    await workbench.answer('blinks.count');
    await traceRow('blinks.count').locator('.value', { hasText: '1' }).waitFor({ state: 'attached' });
    await button('Show All (Home)').click();
    await traceRow('UART0 Tx').locator('.word', { hasText: "'H' 0x48" }).waitFor();

    await traceRow('PF0').press('ArrowLeft');
    const cursor = await webview.locator('.cursor.A rect').boundingBox();
    const row = await traceRow('PF0').boundingBox();
    assert.ok(cursor && row);
    await page.mouse.click(cursor.x + cursor.width / 2, row.y + row.height / 2);
    await workbench.stoppedAt(workbench.lineOf('common/board.c', 'lit ? LED_PIN'));
    await workbench.screenshotThemes('panel-logic');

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
    await until('the file', () => existsSync(file) && /blinks\.count/.test(readFileSync(file, 'utf8')));
    await openTab('Board');
  });
});
