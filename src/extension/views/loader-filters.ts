import type * as vscode from 'vscode';
import { COMING_LAUNCH } from '../../adapter/bootloader/protocol';
import type { Sessions } from '../sessions';

const keyOf = ({ name }: vscode.DebugConfiguration): string => `hasLoader ${name}`;

/**
 * VS Code takes the exception filters from the answer to `initialize` alone, which comes before `launch`. So the
 * adapter gets the configuration in its environment, to leave out the loader's filters where there is no loader.
 */
export function launchForecast(memento: vscode.Memento, session: vscode.DebugSession): Record<string, string> {
  const { configuration } = session;
  return memento.get(keyOf(configuration)) ? {} : { [COMING_LAUNCH]: JSON.stringify(configuration) };
}

/** A configuration in which a loader has turned up unforeseen gets the filters from then on. */
export function rememberLoaders(memento: vscode.Memento, sessions: Sessions): void {
  sessions.on('lm3s/loaderFound', (_, { debugSession }) => memento.update(keyOf(debugSession.configuration), true));
}
