export { children, describe, type Description, type ChildRange } from './children';
export { display, type DisplayOptions } from './display';
export { CORE_REGISTERS, machineValue } from './machine-variables';
export { blockValue } from './peripherals';
export { isTrue, numberOf } from './scalars';
export type { EvalContext, ValueFrame, MachineVariable, Target } from './target';
export { variableValue, type Child, type Value } from './value';
