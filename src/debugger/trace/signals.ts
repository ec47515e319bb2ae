import type { Machine } from '../../machine/machine';
import type { Pin } from '../../chip/pins';
import { EXCEPTION_COUNT, NMI } from '../../cpu/exceptions/numbers';
import type { DataAccess } from '../../cpu/debug-hooks';
import { didYouMean, InputError } from '../../engine';
import { concrete, sizeOf } from '../../symbols';
import { evaluate } from '../expressions';
import type { Program } from '../program';
import { globalContextOf } from '../target';
import { all } from '../control/traps';
import { isFloat, isScalar, numberOf } from '../values/scalars';
import { addressOf, widthOf } from '../values/value';
import type { ValueNames } from './value-text';
import { FLOATING, type VcdVariable } from '../../formats/vcd';
import { WaveformCodes } from './waveform-codes';

/** What the values of a signal mean. */
export interface SignalFormat extends VcdVariable {
  readonly names?: ValueNames;
  /** For a voltage. */
  readonly waveforms?: WaveformCodes;
}

/** A value in the machine that can be watched without affecting the run. */
export interface Signal extends SignalFormat {
  read(): number;
  /** Calls back whenever the value may have changed. Returns a disposer. */
  watch(changed: () => void): () => void;
}

const watchPin = (pin: Pin, changed: () => void): (() => void) => pin.watch({ changed, voltageChanged: changed });

/** Its level, plus `FLOATING` while nothing drives or pulls it. */
export function pinSignal(pin: Pin): Signal {
  return {
    name: pin.name,
    width: 1,
    read: () => pin.level + (pin.floating ? FLOATING : 0),
    watch: (changed) => watchPin(pin, changed),
  };
}

export function voltageSignal(pin: Pin): Signal {
  const waveforms = new WaveformCodes();
  return {
    name: `${pin.name}_volts`,
    width: 'real',
    waveforms,
    read: () => (pin.analogSource ? waveforms.codeOf(pin.analogSource) : pin.voltage),
    watch: (changed) => watchPin(pin, changed),
  };
}

/** High from the entry to its handler until the return, even while another handler has cut in. */
export function interruptSignal({ chip, cpu }: Machine, name: string): Signal {
  const names = Array.from({ length: EXCEPTION_COUNT }, (_, number) => chip.exceptionName(number));
  const exception = names.indexOf(name, NMI);
  if (exception < 0) throw new InputError(`The chip has no interrupt ${name}.${didYouMean(name, names)}`);
  const { onExceptionEntry, onExceptionReturn, onReset } = cpu.hooks;
  return {
    name,
    width: 1,
    read: () => Number(cpu.states.isActive(exception)),
    watch: (changed) => all([onExceptionEntry.add(changed), onExceptionReturn.add(changed), onReset.add(changed)]),
  };
}

/** The address is evaluated once, so `*pointer` does not follow later changes of the pointer. */
export function variableSignal(program: Program, expression: string): Signal {
  const value = evaluate(expression, globalContextOf(program));
  if (!isScalar(value.type)) {
    throw new InputError(`${expression} is not a number. Name one of its members or elements.`);
  }
  const address = addressOf({ ...value, offset: value.offset - (value.offset % 8) });
  const length = value.width === undefined ? sizeOf(value.type) : Math.ceil(((value.offset % 8) + value.width) / 8);
  if (address === undefined || !program.machine.memoryMap.isInSram(address, length)) {
    throw new InputError(`${expression} is not a variable in SRAM, so it cannot be traced.`);
  }
  const type = concrete(value.type);
  const enumerators = type.kind === 'enum' ? type.enumerators : undefined;
  return {
    name: expression,
    // Of two names for one value the first counts.
    names: enumerators && Object.fromEntries(enumerators.toReversed().map((each) => [Number(each.value), each.name])),
    width: isFloat(value.type) ? 'real' : widthOf(value),
    read: () => Number(numberOf(value)),
    watch(changed) {
      const matched = (access: DataAccess): number => {
        changed();
        return access.value;
      };
      return program.machine.cpu.hooks.addWatchpoint({ address, length, onRead: false, onWrite: true, matched });
    },
  };
}
