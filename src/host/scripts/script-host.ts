import type { InputError } from '../../engine';
import type { ScriptFiles, ScriptWorld } from '../../script/command';
import { ScriptRunner } from '../../script/runner';
import { Scripting } from '../../session/scripting';
import type { Session } from '../../session/session';
import { addCard } from '../card/inserted-card';
import { writeOutputFile } from '../files';
import type { OpenNode } from './nodes';
import { MAX_SCRIPT_FILE_SIZE, type ScriptFile } from './script-file';

export { readScriptFile } from './script-file';

/** Gives a session its script runner, with the runner's files and nodes, and loads the script if there is one. */
export async function attachScript(main: Session, script: ScriptFile | undefined, open: OpenNode): Promise<void> {
  let nodes = new Map<string, Session>();
  let writing = Promise.resolve();
  let writeError: InputError | undefined;

  function saveScreen(name: string, pixels: Uint8Array): void {
    const write = async (): Promise<void> => {
      const { encodeScreen } = await import('../../formats/png');
      await writeOutputFile(main.files.addOutput(name, "a script's screenshot"), name, await encodeScreen(pixels));
    };
    writing = writing.then(write).catch((error: InputError) => void (writeError ??= error));
  }

  function worldOf(session: Session): ScriptWorld {
    const { machine, semihosting, onConsole, frontEnd } = session;
    return {
      machine,
      onConsole,
      onExit: semihosting.onExit,
      typeAtConsole: (bytes) => semihosting.handles.type(bytes),
      saveScreen: machine.inputLog.output(saveScreen),
      print: machine.inputLog.output((text) => {
        void session.flush();
        frontEnd.notice(text);
      }),
    };
  }

  function filesOf(session: Session): ScriptFiles {
    const read = (name: string, limit = MAX_SCRIPT_FILE_SIZE): Promise<Uint8Array> =>
      session.files.read(name, 'an input of the script', limit);
    return {
      read,
      readScreen: async (name) => (await import('../../formats/png')).decodeScreen(await read(name), name),
      checkWritable: (name) => void session.files.addOutput(name, "a script's screenshot"),
      addCard: (name) => addCard(session, name),
      addSymbols: (image) => session.addSymbols(image),
      symbols: () => session.symbols(),
      ofNode: (name) => filesOf(nodes.get(name) ?? main),
    };
  }

  const runner = new ScriptRunner(worldOf(main));
  main.script = new Scripting(runner, main.machine, filesOf(main));
  main.attach({ save: () => writing.then(() => writeError && Promise.reject(writeError)) });
  if (main.options.nodes) nodes = await (await import('./nodes')).openNodes(main, open, main.options.nodes);
  for (const [name, node] of nodes) runner.addNode(name, worldOf(node));
  if (script) await main.script.load(script.name, script.statements);
}
