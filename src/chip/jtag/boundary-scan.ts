import type { StateStore } from '../../engine';
import type { Part } from '../parts';
import { Drive, isJtagPin, type Level, type Pin, type Pins } from '../pins';

const Cell = { OutputEnable: 0, Output: 1, Input: 2 } as const;

export type ScanMode = 'off' | 'EXTEST' | 'INTEST';

const isPort = (pin: Pin): boolean => pin.name.startsWith('P') && !isJtagPin(pin);

/**
 * Three cells for each GPIO pin, and one that observes RST. The data sheet shows PB6 next to TDI and RST in the middle;
 * that the pins follow the package's numbers from there is a guess.
 */
export class BoundaryScan {
  /** From TDO to TDI, each with the index of its first cell. */
  private readonly chain: { readonly pin: Pin; readonly at: number }[] = [];
  private readonly state: { mode: ScanMode; preloaded: Uint8Array };

  constructor(store: StateStore, pins: Pins, part: Part) {
    const { pinCount } = part.package;
    const first = pins.get(part.jtag.firstScanned).number;
    const distance = (pin: Pin): number => (pin.number - first + pinCount) % pinCount;
    let at = 0;
    for (const pin of [...pins.all.filter(isPort), pins.get('RST')].sort((a, b) => distance(b) - distance(a))) {
      this.chain.push({ pin, at });
      at += isPort(pin) ? 3 : 1;
    }
    this.state = store.add('jtag.boundary', { mode: 'off' as ScanMode, preloaded: new Uint8Array(at) });
  }

  get length(): number {
    return this.state.preloaded.length;
  }

  capture(): Level[] {
    return this.chain.flatMap(({ pin }): Level[] => {
      const { coreOutput, level } = pin;
      return isPort(pin) ? [coreOutput === Drive.Float ? 0 : 1, coreOutput === Drive.High ? 1 : 0, level] : [level];
    });
  }

  update(cells: readonly number[]): void {
    this.state.preloaded.set(cells);
    if (this.state.mode !== 'off') this.drivePads();
  }

  setMode(mode: ScanMode): void {
    if (mode === this.state.mode) return;
    this.state.mode = mode;
    this.drivePads();
  }

  /** A pin has one level for the chip and the board alike, so INTEST reaches the chip by driving the pad. */
  private drivePads(): void {
    const { mode, preloaded } = this.state;
    for (const { pin, at } of this.chain.filter(({ pin }) => isPort(pin))) {
      const outward = preloaded[at + Cell.OutputEnable] ? preloaded[at + Cell.Output] : Drive.Float;
      pin.scan(mode === 'off' ? null : ((mode === 'EXTEST' ? outward : preloaded[at + Cell.Input]) as Drive));
    }
  }
}
