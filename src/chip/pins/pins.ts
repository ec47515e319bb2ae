import type { Engine } from '../../engine/engine';
import { Pin } from './pin';
import { PinFunction, type PinFunctionHooks } from './pin-function';

type PinEntry = readonly [packagePin: number, alternateFunction?: string];

// prettier-ignore
const PORT_PINS = {
  A: [[26, 'U0Rx'], [27, 'U0Tx'], [28, 'SSI0Clk'], [29, 'SSI0Fss'], [30, 'SSI0Rx'], [31, 'SSI0Tx'], [34, 'CCP1'], [35]],
  B: [[66, 'PWM2'], [67, 'PWM3'], [70, 'I2C0SCL'], [71, 'I2C0SDA'], [92], [91, 'C0o'], [90], [89, 'TRST']],
  C: [[80, 'TCK'], [79, 'TMS'], [78, 'TDI'], [77, 'TDO'], [25, 'PhA0'], [24], [23, 'PhB0'], [22]],
  D: [[10, 'CAN0Rx'], [11, 'CAN0Tx'], [12, 'U1Rx'], [13, 'U1Tx'], [95, 'CCP0'], [96], [99, 'Fault'], [100, 'IDX0']],
  E: [[72, 'PWM4'], [73, 'PWM5'], [74, 'PhB1'], [75, 'PhA1']],
  F: [[47, 'PWM0'], [61, 'IDX1'], [60, 'LED1'], [59, 'LED0']],
  G: [[19], [18, 'PWM1']],
} satisfies Record<string, readonly PinEntry[]>;

const DEDICATED_PINS = { ADC0: 1, ADC1: 2, ADC2: 5, ADC3: 6, RST: 64, WAKE: 50, HIB: 51 };

export type PortLetter = keyof typeof PORT_PINS;

export interface PinDescription {
  readonly name: string;
  readonly number: number;
  readonly functionName?: string;
}

/** The signal pins of the 100-pin package. */
export const PIN_DESCRIPTIONS: readonly PinDescription[] = [
  ...Object.entries<readonly PinEntry[]>(PORT_PINS).flatMap(([port, entries]) =>
    entries.map(([number, functionName], bit) => ({ name: `P${port}${bit}`, number, functionName })),
  ),
  ...Object.entries(DEDICATED_PINS).map(([name, number]) => ({ name, number })),
];

export class Pins {
  readonly all: readonly Pin[];

  constructor(
    private readonly engine: Engine,
    private readonly lenient: boolean,
  ) {
    const all: Pin[] = [];
    for (const { name, number, functionName } of PIN_DESCRIPTIONS) {
      all.push(new Pin(engine, all, name, number, functionName));
    }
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

  port(letter: PortLetter): Pin[] {
    return this.all.filter((pin) => pin.name.startsWith(`P${letter}`));
  }

  /** Hands a peripheral its signal, by the data sheet's name. */
  claim(functionName: string, hooks: PinFunctionHooks = {}): PinFunction {
    const pin = this.all.find((candidate) => candidate.functionName === functionName);
    if (!pin) throw new Error(`No pin carries ${functionName}.`);
    return new PinFunction(this.engine, this.lenient, functionName, pin, hooks);
  }

  /** Watchers from outside are not state, so after a restore each peripheral must look at them again. */
  reconsider(): void {
    for (const pin of this.all) pin.interestChanged();
  }
}
