import path from 'node:path';
import * as vscode from 'vscode';
import type { FirmwareWarningEvent } from '../adapter/protocol';
import { hex } from '../engine';
import { splitImageAddress } from '../formats/image';
import type { TrackedSession } from './tracked-session';
import type { Sessions } from './sessions';

async function rangeOfLine(uri: vscode.Uri, line: number): Promise<vscode.Range> {
  try {
    const { range, firstNonWhitespaceCharacterIndex } = (await vscode.workspace.openTextDocument(uri)).lineAt(line - 1);
    return range.with(range.start.translate(0, firstNonWhitespaceCharacterIndex));
  } catch {
    // The file has gone, or lost lines, since it was built.
    return new vscode.Range(line - 1, 0, line - 1, 0);
  }
}

type PlacedDiagnostic = [vscode.Uri, vscode.Diagnostic];

/** A warning with no source is put on the image file, with its address. */
async function diagnosticOf(session: TrackedSession, warning: FirmwareWarningEvent): Promise<PlacedDiagnostic> {
  const { configuration } = session.debugSession;
  const { cwd = '', program, loadFiles, executable = program ?? loadFiles?.[0] ?? '' } = configuration;
  const { pc, functionName, line } = warning;
  const uri = vscode.Uri.file(warning.path ?? path.resolve(cwd, splitImageAddress(executable).path));
  const range = line ? await rangeOfLine(uri, line) : new vscode.Range(0, 0, 0, 0);
  const place = line ? '' : `At ${hex(pc)}${functionName ? ` in ${functionName}` : ''}: `;
  const diagnostic = new vscode.Diagnostic(range, place + warning.message, vscode.DiagnosticSeverity.Warning);
  diagnostic.source = 'lm3s-sim';
  return [uri, diagnostic];
}

/** A run's warnings stay after its end, so that they can be fixed, until the next run starts. */
export function registerProblems(context: vscode.ExtensionContext, sessions: Sessions): void {
  const collection = vscode.languages.createDiagnosticCollection('lm3s-firmware');
  const bySession = new Map<TrackedSession, PlacedDiagnostic[]>();

  function show(): void {
    collection.clear();
    collection.set([...bySession.values()].flat().map(([uri, diagnostic]) => [uri, [diagnostic]]));
  }

  sessions.on('lm3s/launched', (_, session) => {
    for (const other of bySession.keys()) if (other.hasEnded) bySession.delete(other);
    bySession.set(session, []);
    show();
  });
  sessions.on('lm3s/warning', async (warning, session) => {
    bySession.get(session)?.push(await diagnosticOf(session, warning));
    show();
  });
  context.subscriptions.push(collection);
}
