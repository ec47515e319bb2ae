import type { Engine } from '../../engine';
import { type Part, pinOf } from '../parts';
import { Pin } from './pin';
import { PinFunction, type PinFunctionHooks } from './pin-function';

export const isJtagPin = (pin: Pin): boolean => ['TCK', 'TMS', 'TDI', 'TDO', 'TRST'].includes(pin.functionName ?? '');

export class Pins {
  readonly all: readonly Pin[];

  constructor(
    private readonly engine: Engine,
    private readonly part: Part,
    private readonly lenient: boolean,
  ) {
    const all: Pin[] = [];
    for (const { name, number, functionName } of part.pins) all.push(new Pin(engine, all, name, number, functionName));
    this.all = all;
  }

  find(name: string): Pin | undefined {
    return this.all.find((pin) => pin.name === name);
  }

  get(name: string): Pin {
    const pin = this.find(name);
    if (!pin) throw new Error(`The chip has no pin ${name}.`);
    return pin;
  }

  /** The pin that has this name, or a function of this name. */
  carrying(signal: string): Pin {
    return this.get(pinOf(this.part, signal).name);
  }

  port(letter: string): Pin[] {
    return this.all.filter((pin) => pin.name.startsWith(`P${letter}`));
  }

  /** Hands a peripheral its signal, by the data sheet's name. */
  claim(functionName: string, hooks: PinFunctionHooks = {}): PinFunction {
    return new PinFunction(this.engine, this.lenient, functionName, this.carrying(functionName), hooks);
  }

  /** Watchers are not saved, so after a restore each peripheral must choose again whether to make edges. */
  reconsider(): void {
    for (const pin of this.all) pin.interestChanged();
  }
}
