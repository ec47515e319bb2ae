import assert from 'node:assert/strict';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { clickLine, makeProject, pressSave, pressToolbar } from '../support/project';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const PROGRAM = `#include "board.h"
volatile struct { uint32_t count, limit; } state;
volatile uint32_t go;
void SysTick_Handler(void) { state.count++; }
static void raise_limit(void) {
    state.limit += 10;
}
static void report(void) {
    uart_print("raised\\r\\n");
}
int main(void) {
    clock_init();
    uart_init(115200);
    systick_init(100);
    uart_print("ready\\r\\n");
    for (;;) {
        while (UART0_FR_R & UART_FR_RX_EMPTY) WAIT_FOR_INTERRUPT();
        go = UART0_DR_R;
        raise_limit();
        report();
    }
}
`;

const press = (key: string) => workbench.page.keyboard.press(key);
const shows = (text: string) => workbench.terminal.getByText(text).first().waitFor();

/** The program takes a turn for each key. */
async function takeTurn() {
  await shows('ready');
  await workbench.page.locator('.terminal-wrapper.active .xterm').click();
  await press('x');
}

async function start(name: string, keys = {}) {
  const project = makeProject(name, PROGRAM);
  await workbench.openFile(project.source);
  await workbench.debug({ executable: project.image, ...keys });
  await workbench.showOnly('Variables', 'Call Stack', 'Breakpoints');
  return project;
}

/** Accepts the offer, and waits until the new machine is there. */
async function restartAsOffered() {
  const launches = () => workbench.evaluate(() => globalThis.launches);
  await workbench.evaluate(({ debug }) => {
    globalThis.launches = 0;
    debug.onDidReceiveDebugSessionCustomEvent(({ event }) => event === 'lm3s/launched' && globalThis.launches++);
  });
  await workbench.notification('has changed on disk').getByRole('button', { name: 'Restart' }).click();
  await until('the restart', launches);
}

describe('editing, building and restarting', () => {
  it('keeps a breakpoint on its statement through saves, and offers to restart after the build', async () => {
    const { source, build } = await start('saves');
    await shows('ready');
    await clickLine('state.limit += 10');
    await press('F9');
    // VS Code moves a breakpoint with the text only once it has drawn it.
    await workbench.page.locator('.glyph-margin-widgets .codicon-debug-breakpoint').waitFor();
    for (const lines of [2, 1]) {
      await clickLine('#include');
      for (let i = 0; i < lines; i++) await press('Enter');
      await pressSave();
    }
    const line = workbench.lineOf(source, 'state.limit += 10');
    await takeTurn();
    await workbench.stoppedAt(line);
    await workbench.row('Call Stack', 'raise_limit').waitFor();
    await press('F5');
    await shows('raised');

    build();
    await restartAsOffered();
    await workbench.terminal.filter({ hasNotText: 'raised' }).waitFor();
    await takeTurn();
    await workbench.stoppedAt(line);
    await workbench.row('Call Stack', 'raise_limit').waitFor();
    const lines = ({ debug }) => debug.breakpoints.map(({ location }) => location.range.start.line + 1);
    assert.deepEqual(await workbench.evaluate(lines), [line]);
  });

  it('says why it cannot restart after a failed link, runs on, and can be stopped', async () => {
    const { image, at } = await start('unlinked');
    await shows('ready');
    rmSync(at(image));
    await pressToolbar('Restart');
    await workbench.notification(/Not restarted.*unlinked.elf: there is no such file/).waitFor();
    await takeTurn();
    await shows('raised');
    await pressToolbar('Stop');
    await until('the end', async () => !(await workbench.isDebugging()));
  });

  it('moves a data breakpoint with its variable', async () => {
    const { source, at, build } = await start('moved', { runToEntryPoint: 'main' });
    await workbench.row('Variables', 'Globals').click();
    await workbench
      .row('Variables', /^state/)
      .locator('.monaco-tl-twistie')
      .click();
    await workbench.contextMenu(workbench.row('Variables', /^limit/), 'Break on Value Change');
    await workbench.row('Breakpoints', 'state.limit').waitFor();

    // The counter now lies where the limit did.
    writeFileSync(at(source), PROGRAM.replace('count, limit', 'spare, count, limit'));
    build();
    await restartAsOffered();
    const pausedOn = (text: RegExp) =>
      workbench.pane('Call Stack').locator('.pane-header', { hasText: text }).waitFor();
    await pausedOn(/state.limit.*Reset_Handler/);
    await workbench.row('Variables', /^to/).waitFor();
    await press('F5');
    await takeTurn();
    await pausedOn(/state.limit.*raise_limit/);
  });

  it('stops at a failed expectation again after a step back', async () => {
    const { at } = makeProject('expecting', PROGRAM);
    writeFileSync(at('expecting/fails.lm3s'), 'expect uart0 "ready"\nexpect uart0 "never" within 50ms\n');
    await workbench.debug({ executable: 'expecting/expecting.elf', script: 'expecting/fails.lm3s' });
    const box = workbench.page.locator('.exception-widget', { hasText: 'failed: expect uart0 "never"' });
    await box.waitFor();
    await workbench.page.locator('.debug-toolbar').getByRole('button', { name: 'Step Back' }).click();
    await box.waitFor({ state: 'detached' });
    await workbench.row('Call Stack', /Script.*step/i).waitFor();
    await press('F5');
    await box.waitFor();
    rmSync(at('expecting/fails.lm3s'));
  });

  it("does not show the user's own file for that of a foreign image", async () => {
    const { source, image, at } = makeProject('foreign', PROGRAM);
    mkdirSync(at('downloads'));
    renameSync(at(image), at('downloads/foreign.elf'));
    rmSync(at(source));
    writeFileSync(at('downloads/foreign.c'), 'int something_else;\n'.repeat(40));
    await workbench.debug({ executable: 'downloads/foreign.elf' });
    await shows('ready');
    await workbench.evaluate(({ debug, FunctionBreakpoint }) =>
      debug.addBreakpoints([new FunctionBreakpoint('SysTick_Handler')]),
    );
    await workbench.notification(/foreign.c has only its name in common/).waitFor();
    await workbench.showOnly('Call Stack');
    await workbench.row('Call Stack', /SysTick_Handler|More/).waitFor();
    const opened = await workbench.evaluate(({ window }) =>
      window.visibleTextEditors.map(({ document }) => document.fileName),
    );
    assert.ok(!opened.includes(at('downloads/foreign.c')));
  });
});
