import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import manifest from '../../../package.json';
import { until } from '../support/until';

const folder = vscode.workspace.workspaceFolders?.[0];
assert.ok(folder);

async function debug(keys: object) {
  assert.ok(await vscode.debug.startDebugging(folder, { type: 'lm3s', request: 'launch', name: 'Test', ...keys }));
  return until('the session', () => vscode.debug.activeDebugSession) as Promise<vscode.DebugSession>;
}

const warnings = () =>
  vscode.languages
    .getDiagnostics()
    .flatMap(([uri, list]) => list.filter(({ source }) => source === 'lm3s-sim').map((each) => ({ uri, ...each })));

async function stopAll() {
  await vscode.debug.stopDebugging();
  await until('the end of the session', () => !vscode.debug.activeDebugSession);
}

describe('the extension', () => {
  afterEach(stopAll);

  it('starts the adapter with no node on the PATH', async () => {
    const { PATH } = process.env;
    process.env.PATH = '';
    try {
      const session = await debug({ executable: 'hello/hello.elf', runToEntryPoint: 'main' });
      await until('a stop', () => vscode.debug.activeStackItem instanceof vscode.DebugStackFrame);
      const { stackFrames } = await session.customRequest('stackTrace', { threadId: 1 });
      assert.equal(stackFrames[0].name, 'main');
      const source = vscode.Uri.joinPath(folder.uri, 'hello/hello.c').fsPath;
      await until('its source', () =>
        vscode.window.visibleTextEditors.some(({ document }) => document.uri.fsPath === source),
      );
    } finally {
      process.env.PATH = PATH;
    }
  });

  it('registers every command that it declares', async () => {
    await vscode.extensions.getExtension(`${manifest.publisher}.${manifest.name}`)?.activate();
    const registered = await vscode.commands.getCommands();
    assert.deepEqual(
      manifest.contributes.commands.filter(({ command }) => !registered.includes(command)),
      [],
    );
  });

  it('allows breakpoints in C, C++, Rust and assembly files', async () => {
    const allowed = manifest.contributes.breakpoints.map(({ language }) => language);
    for (const name of ['a.c', 'b.cpp', 'c.rs', 'd.s', 'e.S', 'f.asm']) {
      const uri = vscode.Uri.joinPath(folder.uri, name);
      await vscode.workspace.fs.writeFile(uri, new Uint8Array());
      const document = await vscode.workspace.openTextDocument(uri);
      await until(`a language for ${name}`, () => allowed.includes(document.languageId));
    }
  });

  it('leaves an assembly file the language that it has been given', async () => {
    const open = async (name) => {
      const uri = vscode.Uri.joinPath(folder.uri, name);
      await vscode.workspace.fs.writeFile(uri, new Uint8Array());
      const document = await vscode.workspace.openTextDocument(uri);
      await until(`a language for ${name}`, () => document.languageId === 'asm');
      return document;
    };
    const chosen = await vscode.languages.setTextDocumentLanguage(await open('g.s'), 'plaintext');
    await open('h.s');
    assert.equal(chosen.languageId, 'plaintext');
  });

  it('puts a firmware warning in Problems on its line, until the next run', async () => {
    await debug({ executable: 'fault/fault.elf', lenient: true });
    const warning = await until('a warning', () => warnings().find(({ message }) => message.includes('TIMER0')));
    const document = await vscode.workspace.openTextDocument(warning.uri);
    assert.equal(document.getText(warning.range), 'TIMER0_CTL_R &= ~TIMER_CTL_ENABLE;');
    await stopAll();
    assert.ok(warnings().length > 0);
    await debug({ executable: 'hello/hello.elf', breakAfterReset: true });
    assert.deepEqual(warnings(), []);
  });

  it('asks for registers only while their view is visible', async () => {
    const asked: string[] = [];
    const count = (command: string) => asked.filter((each) => each === command).length;
    const tracker = vscode.debug.registerDebugAdapterTrackerFactory('lm3s', {
      createDebugAdapterTracker: () => ({ onWillReceiveMessage: ({ command }) => asked.push(command) }),
    });
    try {
      await debug({ executable: 'hello/hello.elf' });
      await until('live updates', async () => {
        await vscode.commands.executeCommand('lm3s.peripherals.focus');
        return count('lm3s/blockStates') > 3;
      });
      await vscode.commands.executeCommand('workbench.view.explorer');
      // The status bar goes on asking, and so tells the time.
      for (let round = 0; round < 2; round++) {
        asked.length = 0;
        await until('the status bar', () => count('lm3s/status') > 5);
      }
      assert.equal(count('lm3s/blockStates') + count('lm3s/interrupts'), 0);
    } finally {
      tracker.dispose();
    }
  });
});
