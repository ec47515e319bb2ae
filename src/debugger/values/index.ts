export { children, describe, type Description, type Page } from './children';
export { display, type DisplayOptions } from './display';
export { CORE_REGISTERS, machineValue } from './machine-variables';
export { blockValue } from './peripherals';
export { isTrue, numberOf } from './scalars';
export type { Context, ValueFrame, MachineVariable, Target } from './target';
export { variableValue, type Child, type Value } from './value';
