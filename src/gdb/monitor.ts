import type { Debugger } from '../debugger/debugger';
import { formatDuration, InputError } from '../engine';
import type { Session } from '../session/session';

const HELP = `reset [halt|init]     Reset the chip, and stay at its first instruction
halt                  Nothing: the CPU stands whenever GDB takes commands
catch faults on|off   Stop at faults, stack overflows and watchdog resets; off at first
catch resets on|off   Stop before any reset; off at first
time                  Cycles, instructions and simulated time
Any other line is a script command, such as "press select for 50ms". It acts as the firmware runs.`;

/** Carries out a `monitor` command, and gives what to print. Throws `InputError`. */
export async function monitor(line: string, session: Session, debug: Debugger): Promise<string | undefined> {
  const command = line.trim().replace(/\s+/g, ' ').toLowerCase();
  const [, caught, setting] = /^catch (faults|resets) (on|off)$/.exec(command) ?? [];
  const { cycle, instructions, time } = session.status();
  if (command === '' || command === 'help') return HELP;
  if (command === 'time') return `${cycle} cycles, ${instructions} instructions, ${formatDuration(time)}`;
  // Start-up files for OpenOCD have these, and both hold here already.
  if (command === 'halt' || command === 'arm semihosting enable') return undefined;
  if (/^reset( halt| init)?$/.test(command)) return void debug.reset();
  if (caught) return void (debug.filters.settings = { ...debug.filters.settings, [caught]: setting === 'on' });
  try {
    return void (await session.script?.enter(line));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${error.message}\nSee "monitor help".`) : error;
  }
}
