import type { Fault } from '../cpu/exceptions/faults';
import { explainFault } from '../debugger/checks/explain';
import { describeCode, type Program } from '../debugger/program';

export { explainLockup } from '../debugger/checks/explain';
export { guardStack } from '../debugger/checks/stack-guard';
export { guardTaskStacks } from '../debugger/checks/task-stack-guard';
export { formatBacktrace } from '../debugger/stack/stack';

export function tellFault(program: Program, fault: Fault): string {
  const { text, escalation } = explainFault(program, fault);
  return escalation ? `${text}\n${escalation}` : text;
}

export function explainWatchdog({ symbols }: Program, pc: number): string {
  return `The watchdog reset the chip while the CPU was in ${describeCode(symbols, pc)}.`;
}
