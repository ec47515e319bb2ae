import assert from 'node:assert/strict';
import path from 'node:path';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const SCRIPT = 'loader/loader.lm3s';
const APPLICATION = 'loader/loader.c';

const row = (text: string | RegExp) => workbench.webview.getByRole('listitem').filter({ hasText: text }).last();
const button = (name: string) => workbench.webview.getByRole('button', { name, exact: true });
const inState = (text: string) => workbench.webview.locator('.state', { hasText: text }).waitFor();

/** Waits until the frame that VS Code has in focus matches, as "name file". */
const inFrame = (wanted: string | RegExp) =>
  until(`a frame like ${wanted}`, async () => {
    const frame = await workbench.evaluate(async ({ debug }) => {
      const item = debug.activeStackItem;
      if (!item || !('frameId' in item)) return '';
      const stack = await item.session.customRequest('stackTrace', { threadId: item.threadId }).then(
        ({ stackFrames }) => stackFrames.find(({ id }) => id === item.frameId),
        () => undefined,
      );
      return `${stack?.name} ${stack?.source?.name}`;
    });
    return new RegExp(wanted).test(frame);
  });

const choose = (label: string) => workbench.page.locator('.start-debug-action-item select').selectOption({ label });
const openTab = () => workbench.webview.getByRole('tab', { name: 'Loader' }).click();

describe('the serial loader', () => {
  it('is stepped from F5: the script, its packets, the C source, and then the application', async () => {
    const { page } = workbench;
    const press = async (key: string, frame: string | RegExp) => {
      await page.keyboard.press(key);
      await inFrame(frame);
      await workbench.row('Call Stack', frame).waitFor();
    };
    await workbench.openFile(SCRIPT);
    await workbench.command('revealLine', { lineNumber: workbench.lineOf(SCRIPT, 'loader flash "'), at: 'center' });
    await page.locator('.view-line', { hasText: 'loader flash "loader.elf"' }).click();
    await page.keyboard.press('F9');
    await workbench.command('workbench.view.debug');
    await choose('Step through the serial loader');
    await workbench.pressF5();
    await inFrame('loader sync');
    await workbench.showOnly('Variables', 'Call Stack');
    await press('F10', 'loader ping');
    await press('F10', 'expect loader status');
    await workbench.row('Variables', /last packet.*03 20 20/).waitFor();

    await press('F5', 'loader flash');
    await press('F11', /DOWNLOAD \d+ bytes at 0x800/);
    await press('F10', 'GET_STATUS');
    await press('F10', 'SEND_DATA 8 bytes at 0x800');
    await workbench.evaluate(({ debug, FunctionBreakpoint }) =>
      debug.addBreakpoints([new FunctionBreakpoint('send_data')]),
    );
    await workbench.showOnly('Variables', 'Call Stack', 'Breakpoints');
    await workbench.row('Breakpoints', 'send_data').waitFor();
    await press('F10', /send_data.*loader_commands\.c/);
    await page.locator('.view-line', { hasText: 'count > transfer.bytes_left' }).waitFor();

    await openTab();
    const sent = row('SEND_DATA 8 bytes at 0x800');
    await sent.waitFor();
    assert.deepEqual(await sent.locator('small').allTextContents(), ['size', 'checksum', 'command', 'data']);
    await row('NAK').waitFor({ state: 'attached' });
    await workbench.webview.getByTitle('0x00800: erased').waitFor();
    await workbench.screenshotThemes('loader');

    await workbench.evaluate(({ debug }) =>
      debug.removeBreakpoints(debug.breakpoints.filter((each) => 'functionName' in each)),
    );
    await workbench.command('workbench.action.debug.reverseContinue');
    await inFrame('loader flash');
    await workbench.webview.getByTitle(/^0x00800: /).waitFor({ state: 'detached' });

    const line = workbench.lineOf(APPLICATION, 'led_init();');
    await workbench.evaluate(
      ({ debug, SourceBreakpoint, Location, Uri, Position }, file, line) =>
        debug.addBreakpoints([new SourceBreakpoint(new Location(Uri.file(file), new Position(line - 1, 0)))]),
      path.join(workbench.examples, APPLICATION),
      line,
    );
    await workbench.row('Breakpoints', 'loader.c').waitFor();
    await workbench.command('workbench.action.debug.continue');
    await inFrame(/main.*loader\.c/);
    await workbench.webview.getByTitle(/^0x00800: written, 9\d\d of 1024/).waitFor();
    await workbench.webview.getByRole('tab', { name: 'Board' }).click();
    await workbench.stopDebugging();
    await choose('Hello');
  });

  it('says to step a script, downloads an image between its lines, and keeps the exchange after Stop', async () => {
    const { page, webview } = workbench;
    const step = async (frame: string) => {
      await page
        .locator('.debug-toolbar')
        .getByRole('button', { name: /^Step Over/ })
        .click();
      await inFrame(frame);
      await workbench.row('Call Stack', frame).waitFor();
    };
    await workbench.openFile(SCRIPT);
    await workbench.debug('Step through the serial loader');
    await inFrame('loader sync');
    await workbench.showOnly('Variables', 'Call Stack');
    await openTab();
    await webview.getByText('step through it').waitFor();
    for (const frame of ['loader ping', 'expect loader status', 'loader download']) await step(frame);
    await button('Download an Image…').click();
    await workbench.pick(/^loader$/);
    await workbench.pick('loader.elf');
    await webview.getByTitle(/^0x00800: written, 9\d\d of 1024/).waitFor();
    await inFrame('expect loader status invalid-address');
    const heightOf = async (name: string) =>
      Number((await webview.getByRole('region', { name }).boundingBox())?.height);
    assert.ok((await heightOf('Exchange')) > 3 * (await heightOf('Flash')));

    await webview.getByRole('tab', { name: 'Board' }).click();
    await page.locator('.debug-toolbar').getByRole('button', { name: /^Stop/ }).click();
    await inState('Ended');
    await openTab();
    await row('SEND_DATA').waitFor();
    await webview.getByRole('tab', { name: 'Board' }).click();
  });

  it('is driven from the buttons of its tab', async () => {
    await workbench.debug({ loader: true });
    await inState('Running');
    await openTab();
    const problem = workbench.webview.getByRole('alert');
    await workbench.webview.getByText('Begin with Auto-baud').waitFor();
    await button('Ping').click();
    await problem.filter({ hasText: /waiting for auto-baud.*an answer to PING/ }).waitFor();
    await button('Auto-baud').click();
    await row('ACK').waitFor();
    await problem.waitFor({ state: 'detached' });
    const size = workbench.webview.getByRole('textbox', { name: 'Size' });
    await size.fill('many');
    await button('Download').click();
    await problem.filter({ hasText: 'Expected a size' }).waitFor();
    await size.fill('8');
    await button('Corrupt the Next Checksum').click();
    await button('Ping').click();
    await row('PING, bad checksum').waitFor();
    await button('Download').click();
    await button('Send Data').click();
    await button('Get Status').click();
    await row('Status success').waitFor();
    await workbench.command('workbench.action.closeSidebar');
    await workbench.screenshotThemes('loader-wide');

    await button('Download an Image…').click();
    await workbench.pick(/^loader$/);
    await workbench.pick('loader.elf');
    await workbench.webview.getByTitle(/^0x00800: written, 9\d\d of 1024/).waitFor();
    await workbench.webview.getByRole('heading', { name: /bytes left 0$/ }).waitFor();
    await button('Run').click();
    await row(/RUN at 0x/).waitFor();
    await workbench.terminal.getByText('running at 0x800').waitFor();
    await workbench.webview.getByRole('tab', { name: 'Board' }).click();
  });
});
