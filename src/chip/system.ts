import type { Cpu } from '../cpu/cpu';
import type { ChipContext } from './context';
import type { Peripheral } from './peripheral';

/** What the board fits to the oscillator pins. */
export interface Crystals {
  readonly mainHertz: number;
  readonly hibernation: boolean;
}

/** Clocks, resets and power, with the blocks that control them. */
export class System {
  readonly blocks: readonly Peripheral[] = [];

  constructor(
    _context: ChipContext,
    private readonly cpu: Cpu,
    private readonly controlled: readonly Peripheral[],
    _crystals: Crystals,
  ) {}

  powerOn(): void {
    for (const peripheral of this.controlled) peripheral.reset();
    this.cpu.reset(true);
  }
}
