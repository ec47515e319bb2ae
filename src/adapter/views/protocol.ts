import type { InterruptState } from '../../debugger/hardware/interrupts';
import type { BlockInfo, BlockState } from '../../debugger/registers/register-catalogue';
import type { RegisterPath } from '../../debugger/registers/register-path';
import type { MachineStatus } from '../../session/session';
import type { Exchange } from '../exchange';

export interface Status extends Omit<MachineStatus, 'peakStackUse'> {
  /** Simulated seconds to a second, or 0 until that is known. */
  readonly speed: number;
  readonly realtime: boolean;
}

/** What the views ask for. Nothing is pushed, so a view that is hidden costs nothing. */
export interface ViewRequests {
  'lm3s/blocks': Exchange<object, { blocks: readonly BlockInfo[] }>;
  /** In the order of `lm3s/blocks`. There are none while the debugger searches the past. */
  'lm3s/blockStates': Exchange<object, { blocks?: readonly BlockState[] }>;
  /** `value` is an expression, or the name of one of a field's values. */
  'lm3s/setRegister': Exchange<RegisterPath & { value: string }, undefined>;
  'lm3s/interrupts': Exchange<object, { interrupts?: readonly InterruptState[] }>;
  'lm3s/setPending': Exchange<{ exception: number; pending: boolean }, undefined>;
  'lm3s/status': Exchange<object, Status>;
  'lm3s/setRealtime': Exchange<{ realtime: boolean }, undefined>;
}
