import type { Activity } from './activity';
import type { SystemBus } from './connections';
import type { DebugHooks } from './debug-hooks';
import type { ExceptionStates } from './exceptions/exception-states';
import type { Memory } from './memory';
import type { Registers } from './registers';
import type { Mpu } from './system/mpu';
import type { Scb } from './system/scb';

/** The parts of the core that all its other units are built on. */
export interface CoreParts {
  readonly registers: Registers;
  readonly memory: Memory;
  readonly states: ExceptionStates;
  readonly activity: Activity;
  readonly scb: Scb;
  readonly mpu: Mpu;
  readonly hooks: DebugHooks;
  readonly bus: SystemBus;
}
