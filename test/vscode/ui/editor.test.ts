import assert from 'node:assert/strict';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const DIMMER = 'adc_pwm/adc_pwm.c';

async function openScript(name: string, ...lines: string[]) {
  writeFileSync(path.join(workbench.examples, name), lines.join('\n'));
  await workbench.openFile(name);
}

/** Rests the mouse on a word, and gives the hover once it shows some text. */
async function hoverOver(line: string, word: string, text: RegExp) {
  const { page } = workbench;
  await workbench.command('revealLine', { lineNumber: workbench.lineOf(DIMMER, line), at: 'center' });
  const hover = page.locator('.monaco-hover:visible', { hasText: text });
  await until(`a hover with ${text}`, async () => {
    await page.mouse.move(0, 0);
    const target = page.locator('.view-line', { hasText: line }).first().getByText(word).first();
    const box = await target.boundingBox();
    if (box) await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 2 });
    return hover.waitFor({ timeout: 5000 }).then(
      () => true,
      () => false,
    );
  });
  return hover;
}

describe('in the editor', () => {
  it('a script gets a diagnostic and a completion', async () => {
    const { page } = workbench;
    await openScript(
      'hello/typing.lm3s',
      'firmware "hello.elf"',
      'press selct for 50ms  # slip',
      'expect uart0 "Hi\\r"',
      '',
    );
    await page.locator('.squiggly-error').first().waitFor();
    const problems = await workbench.evaluate(({ languages, window }) =>
      languages
        .getDiagnostics(window.activeTextEditor.document.uri)
        .map((each) => `${each.range.start.line} ${each.message}`),
    );
    assert.match(problems.join('\n'), /^1 .*Did you mean select\?$/);

    await workbench.command('cursorBottom');
    await page.keyboard.type('expect UART0.UARTF');
    await page.locator('.suggest-widget .monaco-list-row', { hasText: 'UARTFR' }).waitFor();
    await workbench.screenshotThemes('script-completion');
    await page.keyboard.type('R');
    await page.keyboard.type('.TXFE == 1 wi');
    await page.locator('.suggest-widget .monaco-list-row.focused', { hasText: 'within' }).waitFor();
    await page.keyboard.press('Tab');
    await page.locator('.view-line', { hasText: 'expect UART0.UARTFR.TXFE == 1 within' }).waitFor();
    // Its problems would stay on show for other tests.
    for (const command of ['editor.action.selectAll', 'deleteLeft']) await workbench.command(command);
    await page.locator('.squiggly-error').first().waitFor({ state: 'detached' });
  });

  it('a register in C shows its fields, and their values at a stop', async () => {
    const line = 'PWM_0_CTL_R = PWM_CTL_ENABLE';
    await workbench.openFile(DIMMER);
    await hoverOver(line, 'PWM_0_CTL_R', /PWM\.PWM0CTL.*0x40028040.*Reset.*Enable/is);

    await workbench.debug({ executable: 'adc_pwm/adc_pwm.elf', runToEntryPoint: 'adc_init' });
    await workbench.row('Call Stack', 'adc_init').waitFor();
    await hoverOver(line, 'PWM_0_CTL_R', /Now: 0x00000001/);
    await workbench.screenshot('register-hover');

    await workbench.command('revealLine', {
      lineNumber: workbench.lineOf(DIMMER, 'volatile int sample'),
      at: 'center',
    });
    const declaration = workbench.page.locator('.view-line', { hasText: 'volatile int sample' });
    // VS Code shows no hover for a mouse that arrived while the editor was still scrolling.
    await until('the hover', async () => {
      await workbench.page.mouse.move(0, 0);
      await declaration.getByText('sample').hover();
      const hover = workbench.page.locator('.debug-hover-widget:visible', { hasText: '0' });
      return hover.waitFor({ timeout: 3000 }).then(
        () => true,
        () => false,
      );
    });
  });
});

describe('in the Testing view', () => {
  const test = (name: string, state: string) =>
    workbench.page.getByRole('treeitem', { name: new RegExp(`^${name}.*${state}`) });
  async function openInBoth(script: string) {
    await workbench.command('workbench.view.testing.focus');
    await workbench.openFile(script);
    await workbench.page.locator('.testing-run-glyph').first().waitFor();
  }

  it('a failure shows on its line, when run and when debugged', async () => {
    const { page } = workbench;
    await openScript('failing.lm3s', 'firmware "hello/hello.elf"', 'wait 1ms', 'expect uart1 "never" within 5ms');
    await openInBoth('failing.lm3s');
    const line = page.locator('.view-line', { hasText: 'expect uart1' });
    const message = page.locator('.test-error-content-widget, .test-message-inline-content', {
      hasText: /but saw nothing/,
    });
    for (const command of ['testing.runCurrentFile', 'testing.debugCurrentFile']) {
      await workbench.command('testing.clearTestResults');
      await message.waitFor({ state: 'detached' });
      await workbench.openFile('failing.lm3s');
      await workbench.evaluate(({ commands }, command) => void commands.executeCommand(command), command);
      if (command.includes('debug'))
        await workbench
          .row('Call Stack', /paused/i)
          .or(page.locator('.debug-top-stack-frame-line'))
          .first()
          .waitFor();
      await workbench.openFile('failing.lm3s');
      await message.waitFor();
      const [at, beside] = [await line.boundingBox(), await message.boundingBox()];
      assert.ok(Math.abs(at.y - beside.y) < at.height / 2);
      if (command.includes('run')) await workbench.screenshotThemes('test-failure');
    }
  });

  it('a typo shows on its line when debugged, with no dialog about launch.json', async () => {
    const { page } = workbench;
    await openScript('typo.lm3s', 'firmware "hello/hello.elf"', 'press selct');
    await openInBoth('typo.lm3s');
    await workbench.contextMenu(page.locator('.testing-run-glyph').first(), 'Debug Test');
    await test('typo\\.lm3s', 'Errored').first().waitFor();
    await workbench.openFile('typo.lm3s');
    await page
      .locator('.test-error-content-widget, .test-message-inline-content', { hasText: /expected up/ })
      .waitFor();
    assert.equal(await page.locator('.monaco-dialog-box').count(), 0);
    await workbench.command('testing.clearTestResults');
    await workbench.command('workbench.action.closeAllEditors');
    rmSync(path.join(workbench.examples, 'typo.lm3s'));
  });

  it('a folder of scripts appears when it is moved in from outside, and follows a rename', async () => {
    await openInBoth('hello/hello.lm3s');
    const folder = path.join(workbench.makeFolder(), 'more');
    mkdirSync(path.join(folder, 'deep'), { recursive: true });
    writeFileSync(path.join(folder, 'deep/new.lm3s'), 'wait 1ms');
    const [first, second] = ['a-added', 'a-renamed'].map((name) => path.join(workbench.examples, name));
    renameSync(folder, first);
    await test('a-added', '').waitFor();
    renameSync(first, second);
    await test('a-renamed', '').waitFor();
    await test('a-added', '').waitFor({ state: 'detached' });
    rmSync(second, { recursive: true });
    await test('a-renamed', '').waitFor({ state: 'detached' });
  });

  it('a script that passes under the debugger ends its session', async () => {
    await openInBoth('uart_interrupt/uart_interrupt.lm3s');
    await workbench.command('testing.clearTestResults');
    await workbench.command('testing.debugCurrentFile');
    await workbench.command('workbench.view.testing.focus');
    await workbench.page.locator('.test-explorer .result-summary', { hasText: '1/1' }).waitFor();
    await until('the session to end', async () => !(await workbench.isDebugging()));
  });

  it('a run with coverage marks the lines and branches of the source', async () => {
    const { page } = workbench;
    await openInBoth('uart_interrupt/uart_interrupt.lm3s');
    await workbench.command('testing.coverageCurrentFile');
    await test('uart_interrupt\\.c', 'coverage').click();
    await page.locator('.coverage-deco-gutter').first().waitFor();
    // The script never presses Backspace.
    const lineNumber = workbench.lineOf('uart_interrupt/uart_interrupt.c', 'byte == DELETE');
    await workbench.command('revealLine', { lineNumber, at: 'center' });
    for (const mark of ['hit', 'miss'])
      await page.locator(`.coverage-deco-gutter.coverage-deco-${mark}`).first().waitFor();
    await page.locator('.coverage-deco-gutter.coverage-deco-hit.coverage-deco-miss').first().waitFor();
    await workbench.screenshotThemes('coverage');
    await workbench.command('testing.coverage.close');
  });
});
