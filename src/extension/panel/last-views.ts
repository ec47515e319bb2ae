import * as vscode from 'vscode';
import { unpack } from '../../adapter/panel/packed-trace';
import type { Channel, EdgeQuery, TraceQuery } from '../../debugger/logic/model';
import type { Trace } from '../../debugger/logic/trace';
import { vcdOf } from '../../debugger/logic/trace-vcd';
import { checkWritable } from '../../host/files';
import type { Sessions } from '../sessions';
import type { TrackedSession } from '../tracked-session';

const views = new WeakMap<TrackedSession, Readonly<Record<string, unknown>>>();
/** `channels` are those last asked for. */
const traces = new WeakMap<TrackedSession, { readonly trace: Trace; channels: readonly Channel[] }>();

/** Keeps what the adapter sends as a session ends, so that the panel can still show it. */
export function keepLastViews(sessions: Sessions): void {
  sessions.on('lm3s/lastViews', (last, session) => views.set(session, last));
  sessions.on('lm3s/lastTrace', (packed, session) => traces.set(session, { trace: unpack(packed), channels: [] }));
  sessions.on('lm3s/launched', (_, session) => traces.delete(session));
}

/** Answers a request of the panel for a session that has ended. Throws if what it asks for was not kept. */
export function lastView(session: TrackedSession, request: string, args: object): unknown {
  const last = traces.get(session);
  if (last && request === 'lm3s/panel/trace') {
    last.channels = (args as TraceQuery).channels;
    return last.trace.view(args as TraceQuery);
  }
  const channel = request === 'lm3s/panel/findEdge' && last?.channels.at((args as EdgeQuery).channel);
  const view = channel ? last?.trace.findEdge(channel, args as EdgeQuery) : views.get(session)?.[request];
  if (view === undefined) throw new Error('The debug session has ended.');
  return view;
}

async function writeVcd(session: TrackedSession, file: vscode.Uri): Promise<{ incomplete: readonly string[] }> {
  if (!session.hasEnded) return session.request('lm3s/panel/exportVcd', { path: file.fsPath });
  const last = traces.get(session);
  if (!last) throw new Error('The logic analyser recorded nothing in the last session.');
  if (file.scheme === 'file') checkWritable(file.fsPath, file.fsPath);
  const vcd = vcdOf(last.trace);
  await vscode.workspace.fs.writeFile(file, Buffer.from(vcd.text));
  return vcd;
}

/** Asks for a file and writes the trace to it, even after the session has ended. */
export async function exportVcd(session: TrackedSession): Promise<undefined> {
  const folder = session.debugSession.workspaceFolder?.uri;
  const file = await vscode.window.showSaveDialog({
    title: 'Export the Trace',
    defaultUri: folder && vscode.Uri.joinPath(folder, 'trace.vcd'),
    filters: { 'Value Change Dump': ['vcd'] },
  });
  const incomplete = file ? (await writeVcd(session, file)).incomplete : [];
  if (incomplete.length === 0) return;
  void vscode.window.showInformationMessage(
    `The file has x (unknown) where not every change was recorded, in ${incomplete.join(', ')}. ` +
      'The launch key "vcd" records every edge of every pin.',
  );
}
