import type { Cpu } from '../../cpu/cpu';
import type { ChipContext } from '../context';
import { Drive, type Level, type Pin, type PinFunction } from '../pins';
import type { System } from '../system';
import { AccessPort } from './access-port';
import { BoundaryScan } from './boundary-scan';
import { DebugPortRegisters } from './debug-port';
import { SerialWire } from './serial-wire';
import { Tap } from './tap';

const LINE_RESET_CYCLES = 50;
const SEQUENCE_BITS = 16;
const SEQUENCES = new Map<number, Protocol>([
  [0xe79e, 'SWD'],
  [0xe73c, 'JTAG'],
]);
/** Five switches to SWD and five back. */
const SWITCHES_TO_RECOVER = 10;

type Protocol = 'JTAG' | 'SWD';

const INITIAL_STATE = {
  protocol: 'JTAG' as Protocol,
  /** Clock cycles for which TMS has been high. */
  ones: 0,
  /** What has followed a line reset, and how many bits of it; -1 outside such a sequence. */
  sequence: 0,
  sequenceBits: -1,
  switchesInReset: 0,
};

/**
 * The debug port at its pins: TCK or SWCLK, TMS or SWDIO, TDI, TDO and TRST. It speaks JTAG until a switch sequence
 * says otherwise. Only a loss of power resets it.
 */
export class Jtag {
  private readonly state: typeof INITIAL_STATE;
  private readonly tap: Tap;
  private readonly wire: SerialWire;
  private readonly tms: PinFunction;
  private readonly tdi: PinFunction;
  private readonly tdo: PinFunction;
  private readonly trst: PinFunction;
  private readonly resetPin: Pin;

  constructor(
    { state: store, pins, part }: ChipContext,
    cpu: Cpu,
    private readonly system: System,
  ) {
    this.state = store.add('jtag', { ...INITIAL_STATE });
    const dp = new DebugPortRegisters(store, new AccessPort(store, cpu));
    this.tap = new Tap(store, part.jtag.idcode, new BoundaryScan(store, pins, part), dp, () => system.debugDisabled);
    this.wire = new SerialWire(store, dp);
    this.tms = pins.claim('TMS', { idle: 1 });
    this.tdi = pins.claim('TDI', { idle: 1 });
    this.tdo = pins.claim('TDO');
    // With its pin given to GPIO, TRST counts as low, and so the TAP stays in reset.
    this.trst = pins.claim('TRST', { changed: (level) => level === 0 && this.resetTap() });
    pins.claim('TCK', { idle: 1, changed: (level) => this.clock(level) });
    this.resetPin = pins.get('RST');
    this.resetPin.watch({ changed: () => this.recoverIfAsked() });
    system.onReset.add((cause) => {
      if (cause !== 'power-on') return;
      Object.assign(this.state, INITIAL_STATE);
      this.tms.drive(Drive.Float);
      this.resetTap();
      dp.reset();
    });
  }

  private resetTap(): void {
    this.tap.reset();
    this.tdo.drive(Drive.Float);
  }

  private clock(level: Level): void {
    const { state, system } = this;
    if (system.power === 'off' || system.power === 'hibernating') return;
    const tms = this.tms.input;
    if (state.protocol === 'SWD') {
      if (level === 1 && !system.debugDisabled) this.tms.drive(this.wire.rise(tms));
    } else if (this.trst.input === 1) {
      if (level === 1) this.tap.rise(tms, this.tdi.input);
      else this.tdo.drive(this.tap.fall());
    }
    if (level === 1) this.watchForSwitch(tms);
  }

  private watchForSwitch(tms: Level): void {
    const { state } = this;
    if (tms === 0 && state.ones === LINE_RESET_CYCLES) state.sequence = state.sequenceBits = 0;
    state.ones = tms === 0 ? 0 : Math.min(state.ones + 1, LINE_RESET_CYCLES);
    if (state.ones === LINE_RESET_CYCLES) {
      this.wire.lineReset();
      this.tms.drive(Drive.Float);
    }
    if (state.sequenceBits < 0) return;
    state.sequence |= tms << state.sequenceBits;
    if (++state.sequenceBits < SEQUENCE_BITS) return;
    state.sequenceBits = -1;
    const protocol = SEQUENCES.get(state.sequence);
    if (!protocol || protocol === state.protocol) return;
    state.protocol = protocol;
    if (this.resetPin.level === 0) state.switchesInReset++;
    this.wire.deselect();
    this.resetTap();
  }

  /** The erase takes no time here, where the chip needs up to 400 ms. */
  private recoverIfAsked(): void {
    if (this.state.switchesInReset >= SWITCHES_TO_RECOVER) this.system.recover();
    this.state.switchesInReset = 0;
  }
}
