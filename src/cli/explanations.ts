import type { Fault } from '../cpu/exceptions/faults';
import { explainFault } from '../debugger/faults/explain';
import { describeCode, type Program } from '../debugger/program';

export { explainLockup } from '../debugger/faults/explain';
export { guardStack } from '../debugger/faults/stack-guard';
export { guardTaskStacks } from '../debugger/faults/task-stack-guard';
export { formatBacktrace } from '../debugger/stack';

export function tellFault(program: Program, fault: Fault): string {
  const { text, escalation } = explainFault(program, fault);
  return escalation ? `${text}\n${escalation}` : text;
}

export function explainWatchdog({ symbols }: Program, pc: number): string {
  return `The watchdog reset the chip while the CPU was in ${describeCode(symbols, pc)}.`;
}
