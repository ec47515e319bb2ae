import { joinCan, joinUarts, Nodes } from '../../machine/nodes';
import { InputError } from '../../engine';
import type { NodeSetting } from '../../options/declaration';
import { printable } from '../../formats/printable';
import { type Sink, sinkOf } from '../../session/consoles/streams';
import type { Session, FrontEnd } from '../../session/session';

const LONGEST_LINE = 200;

/** Standard output is the main chip's alone, so what a node prints goes line by line among the notices. */
function linesTo(say: (line: string) => void): { output: Sink; flush(): void } {
  let unfinished = '';
  const flush = (): void => {
    if (unfinished !== '') say(unfinished);
    unfinished = '';
  };
  const decoder = new TextDecoder();
  const output = sinkOf((chunk) => {
    const lines = (unfinished + printable(decoder.decode(chunk, { stream: true }))).split('\n');
    unfinished = lines.pop() ?? '';
    lines.forEach((line) => say(line));
    if (unfinished.length > LONGEST_LINE) flush();
  });
  return { output, flush };
}

export type OpenNode = (options: Session['options'], frontEnd: FrontEnd) => Promise<Session>;

async function openNode(main: Session, open: OpenNode, node: NodeSetting, isUart0Free: boolean): Promise<Session> {
  const { name, images, board } = node;
  const { lenient, interpret, firmwareFolder } = main.options;
  const notice = (line: string): void => main.frontEnd.notice(`[${name}] ${line}`);
  const lines = linesTo(notice);
  const frontEnd: FrontEnd = {
    terminal: () => lines,
    notice,
    warning: (warning) => main.frontEnd.warning({ ...warning, message: `[${name}] ${warning.message}` }),
  };
  const options = { cwd: main.files.folder, images, board, lenient, interpret, firmwareFolder };
  const session = await open({ ...options, uart0: isUart0Free ? 'stdio' : 'none' }, frontEnd).catch(
    (error: unknown) => {
      throw error instanceof InputError ? new InputError(`Node ${name}: ${error.message}`) : error;
    },
  );
  const { cpu, inputLog } = session.machine;
  session.semihosting.onExit.add(
    inputLog.output((status) => {
      void session.flush();
      notice(`the firmware exited with status ${status}`);
    }),
  );
  cpu.hooks.onFault.add(inputLog.output(({ locksUp }) => locksUp && notice('warning: the CPU locked up')));
  const flush = (): undefined => void session.flush();
  main.beforeStop.add(flush);
  main.attach({ beforeSlice: flush, finish: () => session.finish().finally(lines.flush) });
  return session;
}

/** Powers a script's nodes, and joins them to the main machine and to each other. Returns them by name. */
export async function openNodes(
  main: Session,
  open: OpenNode,
  settings: readonly NodeSetting[],
): Promise<Map<string, Session>> {
  const nodes = new Nodes(main.machine);
  const opened = new Map<string, Session>();
  const ends = settings.flatMap(({ links }) => links.flat());
  for (const setting of settings) {
    const { name, isOnCan, links } = setting;
    const isUart0Free = !ends.some(({ node, uart }) => node === name && uart === 0);
    const session = await openNode(main, open, setting, isUart0Free);
    opened.set(name, session);
    nodes.add(name, session.machine);
    if (isOnCan) joinCan(name, main.machine, session.machine);
    for (const link of links) {
      const [near, far] = link.map(({ node, uart }) => ({ machine: (opened.get(node) ?? main).machine, uart }));
      joinUarts(near, far);
    }
  }
  return opened;
}
