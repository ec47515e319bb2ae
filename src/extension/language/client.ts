import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { type InitializationOptions, LIVE_VALUES, type LiveValues, SCRIPT_LANGUAGE } from '../../language/protocol';
import type { Sessions } from '../sessions';

/** The files that scripts usually name. When one changes, as in a build, open scripts are checked again. */
const NAMED_FILES = '**/*.{elf,axf,out,hex,srec,bin,img,png,csv}';

async function liveValues(sessions: Sessions): Promise<LiveValues | null> {
  const session = sessions.active;
  // A session that is ending answers nothing.
  const answer = await session?.request('lm3s/blockStates').catch(() => undefined);
  return session && answer?.blocks ? { session: sessions.nameIfSeveral(session), blocks: answer.blocks } : null;
}

export async function startClient(context: vscode.ExtensionContext, sessions: Sessions): Promise<LanguageClient> {
  const fileEvents = vscode.workspace.createFileSystemWatcher(NAMED_FILES);
  const client = new LanguageClient(
    'lm3s',
    'lm3s-sim Language Server',
    { module: context.asAbsolutePath('dist/language-server.js'), transport: TransportKind.ipc },
    {
      documentSelector: ['file', 'untitled'].map((scheme) => ({ scheme, language: SCRIPT_LANGUAGE })),
      synchronize: { fileEvents },
      initializationOptions: (): InitializationOptions => ({
        isRestricted: !vscode.workspace.isTrusted,
        hasLiveValues: true,
      }),
    },
  );
  context.subscriptions.push(
    fileEvents,
    client.onRequest(LIVE_VALUES, () => liveValues(sessions)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => client.restart()),
    client,
  );
  await client.start();
  return client;
}
