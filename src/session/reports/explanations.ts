// What `FaultReporter` loads at the first fault.
export { describeFault } from '../../debugger/checks/explain';
export { guardStack } from '../../debugger/checks/stack-guard';
export { guardTaskStacks } from '../../debugger/checks/task-stack-guard';
export { describeReset } from '../../debugger/checks/trouble';
export { describeCode } from '../../debugger/program';
export { formatBacktrace } from '../../debugger/stack/stack';
