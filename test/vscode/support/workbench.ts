import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Locator, Page } from 'playwright-core';
import type * as VsCode from 'vscode';
import { Driver, DRIVER_EXTENSION } from './driver';
import { copyExamples, makeScratchFolder, SCREENSHOTS, VSIX } from './paths';
import { startVsCode } from './server';
import { until } from './until';

/** The setting's value, and the class that the workbench then has. */
const THEMES = {
  light: ['Default Light Modern', 'vs'],
  'high-contrast': ['Default High Contrast', 'hc-black'],
  dark: ['Default Dark Modern', 'vs-dark'],
} as const;

export type Theme = keyof typeof THEMES;

/** A real VS Code with the packaged extension installed. Drive it through `page`; set it up through `evaluate`. */
export class Workbench {
  page!: Page;
  /** A copy of the examples. It is the open folder at the start of every test. */
  examples = '';
  /** What VS Code takes for the user's home folder. */
  home = '';
  private folder = '';
  private scratch = '';
  private hasClosedViews = false;
  private driver!: Driver;
  private vsCode: Awaited<ReturnType<typeof startVsCode>> | undefined;

  async start({ asksForTrust = false } = {}) {
    this.scratch = makeScratchFolder();
    this.examples = copyExamples(this.scratch);
    this.home = this.makeFolder();
    this.driver = new Driver(path.join(this.scratch, 'driver.sock'));
    this.vsCode = await startVsCode({
      data: path.join(this.scratch, 'vscode'),
      vsix: VSIX,
      unpacked: DRIVER_EXTENSION,
      env: { LM3S_DRIVER_SOCKET: this.driver.socketPath, HOME: this.home },
      asksForTrust,
    });
    this.page = this.vsCode.page;
    await this.openFolder(this.examples);
  }

  async stop() {
    await this.vsCode?.stop();
    this.driver.close();
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Ends every session, and clears away what a test has left. */
  async reset() {
    if (this.folder !== this.examples) await this.openFolder(this.examples);
    if (this.hasClosedViews) await this.showOnly('Variables', 'Watch', 'Call Stack', 'Breakpoints');
    this.hasClosedViews = false;
    await this.stopDebugging();
    await this.evaluate(async (vscode) => {
      await vscode.commands.executeCommand('workbench.debug.viewlet.action.removeAllBreakpoints');
      for (const terminal of vscode.window.terminals) terminal.dispose();
      await vscode.commands.executeCommand('workbench.action.closeQuickOpen');
      await vscode.commands.executeCommand('notifications.clearAll');
      await vscode.workspace.saveAll();
      await vscode.commands.executeCommand('workbench.action.closeAllEditors');
      // The extension unlocks the panel's group too, but the next test may be quicker.
      await vscode.commands.executeCommand('workbench.action.closeAllGroups');
      await vscode.commands.executeCommand('workbench.action.unlockEditorGroup');
    });
  }

  /** An empty folder, which is removed at the end of the run. */
  makeFolder() {
    return mkdtempSync(path.join(this.scratch, 'project-'));
  }

  /** Reloads the window, which takes seconds. */
  async openFolder(folder: string) {
    const url = new URL(String(this.vsCode?.address));
    url.searchParams.set('folder', folder);
    await this.reloadsInto(folder, () => this.page.goto(url.href));
  }

  async closeFolder() {
    await this.reloadsInto('', () => this.page.goto(`${this.vsCode?.address}&ew=true`));
  }

  /** For an action that makes the window open a folder. Resolves with the folder that is then open. */
  async reloadsInto(folder: string, action: () => Promise<unknown>) {
    this.folder = folder;
    this.driver.forgetHost();
    await action();
    return this.evaluate((vscode) => vscode.workspace.workspaceFolders?.[0].uri.fsPath);
  }

  /** Runs a function in the extension host. It cannot see the test's variables; arguments and result are JSON. */
  evaluate<A extends unknown[], R>(action: (vscode: typeof VsCode, ...args: A) => R, ...args: A): Promise<Awaited<R>> {
    return this.driver.call(String(action), args);
  }

  /** Runs a command by its id, and waits for it. One that asks the user something needs `palette`. */
  async command(id: string, ...args: unknown[]) {
    await this.evaluate(async (vscode, id, args) => void (await vscode.commands.executeCommand(id, ...args)), id, args);
  }

  /** Picks a command by its title, as a user would. */
  async palette(title: string) {
    await this.command('workbench.action.showCommands');
    await this.pick(title, `>${title}`);
  }

  /** Chooses from the quick pick that is open, or about to be. */
  async pick(text: string | RegExp, typed?: string) {
    if (typed !== undefined) await this.page.locator('.quick-input-box input').fill(typed);
    await this.page.locator('.quick-input-list .monaco-list-row:visible', { hasText: text }).first().click();
  }

  /** Fills in the input box that is open, or about to be. */
  async answer(text: string) {
    const input = this.page.locator('.quick-input-box input');
    await input.fill(text);
    await input.press('Enter');
  }

  async contextMenu(target: Locator, title: string) {
    await target.click({ button: 'right' });
    const item = this.page.getByRole('menuitem', { name: title }).first();
    await item.hover();
    await this.page.keyboard.press('Enter');
    await item.waitFor({ state: 'hidden' });
  }

  /** Paths here are relative to the open folder. */
  async openFile(file: string) {
    const show = async (vscode: typeof VsCode, file: string) =>
      void (await vscode.window.showTextDocument(vscode.Uri.file(file)));
    await this.evaluate(show, path.resolve(this.folder, file));
  }

  /** The title of the editor in front in each group. */
  editorsInFront() {
    return this.evaluate(({ window }) =>
      window.tabGroups.all.toSorted((a, b) => a.viewColumn - b.viewColumn).map(({ activeTab }) => activeTab?.label),
    );
  }

  notification(text: string | RegExp) {
    return this.page.locator('.notification-toast', { hasText: text });
  }

  /** The first line that holds some text, counted from 1. */
  lineOf(file: string, text: string) {
    const lines = readFileSync(path.resolve(this.folder, file), 'utf8').split('\n');
    const index = lines.findIndex((line) => line.includes(text));
    if (index < 0) throw new Error(`No line of ${file} holds "${text}".`);
    return index + 1;
  }

  /** Sets a breakpoint on the first line that holds some text, and gives that line. */
  async breakAt(file: string, text: string) {
    const line = this.lineOf(file, text);
    await this.evaluate(
      ({ debug, SourceBreakpoint, Location, Uri, Position }, file, line) =>
        debug.addBreakpoints([new SourceBreakpoint(new Location(Uri.file(file), new Position(line - 1, 0)))]),
      path.resolve(this.folder, file),
      line,
    );
    return line;
  }

  /** Starts a configuration of launch.json by its name, or one with these launch keys. */
  async debug(launch: string | Record<string, unknown>) {
    const started = await this.evaluate(
      (vscode, configuration) => vscode.debug.startDebugging(vscode.workspace.workspaceFolders?.[0], configuration),
      typeof launch === 'string' ? launch : { type: 'lm3s', request: 'launch', name: 'Test', ...launch },
    );
    if (!started) throw new Error(`VS Code did not start ${JSON.stringify(launch)}.`);
    await this.command('workbench.view.debug');
  }

  async stopDebugging() {
    await until(
      'all sessions to end',
      async () => !(await this.isDebugging()) || this.evaluate(async ({ debug }) => void (await debug.stopDebugging())),
    );
  }

  isDebugging(): Promise<boolean> {
    return this.driver.call('() => globalThis.isDebugging()', []);
  }

  /** Until debuggers are registered F5 only opens the Run and Debug view, so this waits for them first. */
  async pressF5() {
    await this.command('workbench.view.debug');
    await this.pane('Call Stack')
      .or(this.page.getByRole('button', { name: 'Run and Debug' }))
      .first()
      .waitFor();
    await this.page.keyboard.press('F5');
  }

  /** Waits until the top frame is on a line. */
  async stoppedAt(line: number) {
    const place = this.page.locator('.debug-call-stack .line-number').first();
    await place.filter({ hasText: new RegExp(`^${line}(:|$)`) }).waitFor();
  }

  /** A view in the side bar, by its title. */
  pane(title: string) {
    return this.page.locator('.pane', { has: this.page.locator(`.pane-header[aria-label^="${title} "]`) });
  }

  /** Opens these views of the Run and Debug side bar, and closes the others to make room. */
  async showOnly(...titles: string[]) {
    await this.command('workbench.view.debug');
    this.hasClosedViews = true;
    for (const title of titles) await this.pane(title).waitFor();
    for (const header of await this.page.locator('.part.sidebar .pane-header:visible').all()) {
      const label = await header.getAttribute('aria-label');
      const isWanted = titles.some((title) => label?.startsWith(`${title} `));
      if (String(isWanted) !== (await header.getAttribute('aria-expanded'))) await header.press('Enter');
    }
  }

  /** A row of a view. Rows that are scrolled out of sight do not exist. */
  row(pane: string, text: string | RegExp) {
    return this.pane(pane).locator('.monaco-list-row', { hasText: text }).first();
  }

  /** The rows of the terminal in front. */
  get terminal() {
    return this.page.locator('.terminal-wrapper.active .xterm-rows');
  }

  /** The document of the webview that is open. */
  get webview() {
    return this.page
      .frameLocator('iframe.webview.ready:not([src*="purpose=webviewView"])')
      .frameLocator('#active-frame');
  }

  /** The document of the Peripherals or the Interrupts view, once it has rows. */
  liveTree(title: string) {
    return until(`the ${title} view`, async () => {
      for (const frame of this.page.frames()) {
        const row = frame.getByRole('tree', { name: title }).getByRole('treeitem').first();
        if (frame !== this.page.mainFrame() && (await row.isVisible().catch(() => false))) return frame;
      }
      return undefined;
    });
  }

  async setTheme(theme: Theme) {
    const [name, className] = THEMES[theme];
    await this.evaluate(
      (vscode, name) => vscode.workspace.getConfiguration().update('workbench.colorTheme', name, true),
      name,
    );
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  /** Writes out/screenshots/NAME.png. */
  async screenshot(name: string, part?: Locator) {
    mkdirSync(SCREENSHOTS, { recursive: true });
    await (part ?? this.page).screenshot({ path: path.join(SCREENSHOTS, `${name}.png`) });
  }

  /** With SCREENSHOTS set in the environment, writes NAME-light.png, NAME-high-contrast.png and NAME-dark.png. */
  async screenshotThemes(name: string, part?: Locator) {
    if (!process.env.SCREENSHOTS) return;
    for (const theme of Object.keys(THEMES) as Theme[]) {
      await this.setTheme(theme);
      // Webviews and terminals follow a little later.
      await this.page.waitForTimeout(700);
      await this.screenshot(`${name}-${theme}`, part);
    }
  }
}

/** The one that all UI tests share. */
export const workbench = new Workbench();
