import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { CLI, scratch } from '../support/cli';

describe('the language server', () => {
  const uri = pathToFileURL(path.join(scratch(), 'a b.lm3s')).href;
  let child;
  afterEach(() => child.kill());

  async function open(text, initializationOptions) {
    child = spawn(process.execPath, [path.join(CLI, '../language-server.js'), '--stdio']);
    const server = createProtocolConnection(
      new StreamMessageReader(child.stdout),
      new StreamMessageWriter(child.stdin),
    );
    const problemLines = () =>
      new Promise((resolve) =>
        server.onNotification('textDocument/publishDiagnostics', ({ diagnostics }) =>
          resolve(diagnostics.map(({ range }) => range.start.line)),
        ),
      );
    server.listen();
    await server.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {}, initializationOptions });
    await server.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'lm3s', version: 1, text },
    });
    return { server, problemLines };
  }

  const SCRIPT = 'firmware "missing.elf"\r\nexpect GPIOF.GPIODIR == 1\r\npress \r\n';

  it('serves any client, and clears the diagnostics of a script that is closed', async () => {
    const { server, problemLines } = await open(SCRIPT);
    assert.deepEqual(await problemLines(), [2, 0]);
    const at = (line, character) => ({ textDocument: { uri }, position: { line, character } });
    const { items } = await server.sendRequest('textDocument/completion', at(2, 6));
    assert.ok(items.some(({ label }) => label === 'select'));
    assert.match((await server.sendRequest('textDocument/hover', at(1, 15))).contents.value, /0x40025400/);
    await server.sendNotification('textDocument/didClose', { textDocument: { uri } });
    assert.deepEqual(await problemLines(), []);
  });

  it('looks at no file in a workspace that is not trusted', async () => {
    const { problemLines } = await open(SCRIPT, { isRestricted: true });
    assert.deepEqual(await problemLines(), [2]);
  });
});
