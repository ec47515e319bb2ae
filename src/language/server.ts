/** The language server's process. It speaks LSP over the channel that its arguments name, such as `--stdio`. */

import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { createConnection, Range, TextDocuments, TextDocumentSyncKind } from 'vscode-languageserver/node';
import { type InitializationOptions, LIVE_VALUES, SOURCE_HOVER, type HoverQuery } from './protocol';
import { type AskLive, sourceHover } from './registers/hover';
import { complete } from './scripts/completion';
import { diagnose } from './scripts/diagnostics';
import { scriptHover } from './scripts/hover';
import type { ScriptText } from './scripts/project';

/** Diagnostics wait for a pause in typing. */
const TYPING_PAUSE_MS = 250;

const connection = createConnection();
const documents = new TextDocuments(TextDocument);
const timers = new Map<string, NodeJS.Timeout>();
let options: InitializationOptions = {};

const askLive: AskLive = async () => (options.hasLiveValues ? connection.sendRequest(LIVE_VALUES) : null);

function scriptAt(uri: string): ScriptText {
  const mayRead = uri.startsWith('file:') && !options.isRestricted;
  return {
    lines: (documents.get(uri)?.getText() ?? '').split(/\r\n?|\n/),
    folder: mayRead ? path.dirname(fileURLToPath(uri)) : undefined,
  };
}

async function check(uri: string): Promise<void> {
  timers.delete(uri);
  const version = documents.get(uri)?.version;
  const diagnostics = await diagnose(scriptAt(uri));
  if (documents.get(uri)?.version === version) await connection.sendDiagnostics({ uri, version, diagnostics });
}

/** A script that has been closed has no text, so this also clears its diagnostics. */
function checkSoon({ uri }: TextDocument): void {
  const report = (error: Error): void => connection.console.error(error.stack ?? error.message);
  clearTimeout(timers.get(uri));
  const timer = setTimeout(() => check(uri).catch(report), TYPING_PAUSE_MS);
  timers.set(uri, timer);
}

connection.onInitialize(({ initializationOptions }) => {
  options = initializationOptions ?? {};
  return {
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      completionProvider: { triggerCharacters: ['.', '"', '/', '$', ...'0123456789'] },
      hoverProvider: true,
    },
  };
});

// What may come next depends on each character: a digit turns examples into units.
connection.onCompletion(async ({ textDocument, position }) => ({
  isIncomplete: true,
  items: await complete(scriptAt(textDocument.uri), position),
}));

connection.onHover(async ({ textDocument, position }) => {
  const hover = await scriptHover(scriptAt(textDocument.uri), position, askLive);
  if (!hover) return null;
  const range = Range.create(position.line, hover.start, position.line, hover.end);
  return { contents: { kind: 'markdown', value: hover.markdown }, range };
});

connection.onRequest(SOURCE_HOVER, (line: HoverQuery) => sourceHover(line, askLive));
connection.onDidChangeWatchedFiles(() => documents.all().forEach(checkSoon));
documents.onDidChangeContent(({ document }) => checkSoon(document));
documents.onDidClose(({ document }) => checkSoon(document));
documents.listen(connection);
connection.listen();
