import { Writable } from 'node:stream';
import { joinUarts, Nodes } from '../machine/nodes';
import { InputError } from '../engine/input-error';
import type { NodeSetting } from '../script/node-setting';
import { printable } from '../formats/printable';
import type { Simulation, Surroundings } from './simulation';

const LONGEST_LINE = 200;

/** Standard output is the main chip's alone, so what a node prints goes line by line among the notices. */
function linesTo(say: (line: string) => void): { output: Writable; flush(): void } {
  let unfinished = '';
  const flush = (): void => {
    if (unfinished !== '') say(unfinished);
    unfinished = '';
  };
  const decoder = new TextDecoder();
  const output = new Writable({
    write(chunk: Buffer, _encoding, done) {
      const lines = (unfinished + printable(decoder.decode(chunk, { stream: true }))).split('\n');
      unfinished = lines.pop() ?? '';
      lines.forEach((line) => say(line));
      if (unfinished.length > LONGEST_LINE) flush();
      done();
    },
  });
  return { output, flush };
}

type Open = (typeof Simulation)['open'];

async function openNode(main: Simulation, open: Open, node: NodeSetting, isUart0Free: boolean): Promise<Simulation> {
  const { name, images, board } = node;
  const { lenient, interpret, firmwareFolder } = main.options;
  const notice = (line: string): void => main.surroundings.notice(`[${name}] ${line}`);
  const lines = linesTo(notice);
  const surroundings: Surroundings = {
    terminal: () => lines,
    notice,
    warning: (warning) => main.surroundings.warning({ ...warning, message: `[${name}] ${warning.message}` }),
  };
  const options = { cwd: main.cwd, images, board, lenient, interpret, firmwareFolder };
  const simulation = await open({ ...options, uart0: isUart0Free ? 'stdio' : 'none' }, surroundings).catch(
    (error: unknown) => {
      throw error instanceof InputError ? new InputError(`Node ${name}: ${error.message}`) : error;
    },
  );
  const { cpu, inputLog } = simulation.machine;
  simulation.semihosting.onExit.add(
    inputLog.output((status) => {
      void simulation.flush();
      notice(`the firmware exited with status ${status}`);
    }),
  );
  cpu.hooks.onFault.add(inputLog.output(({ locksUp }) => locksUp && notice('warning: the CPU locked up')));
  main.beforeStop.add(() => void simulation.flush());
  main.attach({
    beforeSlice() {
      void simulation.flush();
      return false;
    },
    finish: () => simulation.finish().finally(lines.flush),
  });
  return simulation;
}

/** Powers a script's nodes, and joins them to the main machine and to each other. Returns them by name. */
export async function openNodes(
  main: Simulation,
  open: Open,
  settings: readonly NodeSetting[],
): Promise<Map<string, Simulation>> {
  const nodes = new Nodes(main.machine);
  const opened = new Map<string, Simulation>();
  const ends = settings.flatMap(({ links }) => links.flat());
  for (const setting of settings) {
    const { name, isOnCan, links } = setting;
    const isUart0Free = !ends.some(({ node, uart }) => node === name && uart === 0);
    const simulation = await openNode(main, open, setting, isUart0Free);
    opened.set(name, simulation);
    nodes.add(name, simulation.machine);
    if (isOnCan) main.machine.board.can.admit(name, simulation.machine.board.can);
    for (const link of links) {
      const [near, far] = link.map(({ node, uart }) => ({ machine: (opened.get(node) ?? main).machine, uart }));
      joinUarts(near, far);
    }
  }
  return opened;
}
