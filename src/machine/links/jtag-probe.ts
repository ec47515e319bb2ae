import type { Chip } from '../../chip/chip';
import { Drive, type Level, type PinDriver } from '../../chip/pins';
import { Listeners, MICROSECOND, MILLISECOND } from '../../engine';
import { findPin } from '../chip-stimuli';

/** TCK runs at 1 MHz. */
const HALF_PERIOD = MICROSECOND / 2;
const RELEASE = 'Q';

function durationOf(command: string): number {
  if (command === 'Z' || command === 'z') return command === 'Z' ? MILLISECOND : MICROSECOND;
  return 'RBbOocQ'.includes(command) ? 0 : HALF_PERIOD;
}

/** Matches any character that is not a command. */
export const NOT_A_PROBE_COMMAND = /[^0-7r-uRBbOocd-gZzQ]/;

/**
 * A probe on the debug connector, which plays the commands of OpenOCD's remote_bitbang on the pins, in simulated time.
 * `0`-`7` set TCK, TMS and TDI, and `R` samples TDO; `r`-`u` set TRST and RST. For SWD, `d`-`g` set SWCLK and SWDIO, `O`
 * and `o` take SWDIO and let it go, and `c` samples it. `Z` and `z` wait, `B` and `b` are for a lamp, and `Q` unplugs it.
 */
export class JtagProbe {
  /** All commands have been played. It gives their samples, as `0` and `1`. */
  readonly onDone = new Listeners<string>();
  /** From outside, between runs. */
  readonly send: (commands: string) => void;
  private readonly state = { commands: '', next: 0, doneAt: 0, samples: '', swdio: 1 as Level, drivesSwdio: true };
  private readonly lines: Record<'tck' | 'tms' | 'tdi' | 'trst' | 'srst', PinDriver>;
  private readonly pace = this.chip.context.scheduler.alarm(() => this.play());
  private readonly swdio = findPin(this.chip, 'TMS');
  private readonly tdo = findPin(this.chip, 'TDO');

  /** Call before the machine is powered. */
  constructor(private readonly chip: Chip) {
    const { context } = chip;
    context.state.add('probe', this.state);
    const line = (pin: string): PinDriver => findPin(chip, pin).driver('the probe');
    this.lines = { tck: line('TCK'), tms: line('TMS'), tdi: line('TDI'), trst: line('TRST'), srst: line('RST') };
    this.send = context.inputLog.channel('probe', (commands: string) => {
      const { state } = this;
      state.commands += commands;
      state.doneAt = Math.max(state.doneAt, context.clock.time);
      for (const command of commands) state.doneAt += durationOf(command);
      if (this.isIdle) this.pace.afterTime(0);
    });
  }

  get isIdle(): boolean {
    return !this.pace.isSet;
  }

  /** The simulated time by which all that was sent has been played. */
  get doneAt(): number {
    return this.state.doneAt;
  }

  unplug(): void {
    this.send(RELEASE);
  }

  private play(): void {
    const { state } = this;
    while (state.next < state.commands.length) {
      const command = state.commands[state.next++];
      const time = durationOf(command);
      this.perform(command);
      if (time > 0) return this.pace.afterTime(time);
    }
    const { samples } = state;
    Object.assign(state, { commands: '', next: 0, samples: '' });
    this.onDone.emit(samples);
  }

  private perform(command: string): void {
    const { state, lines } = this;
    const bit = (first: string, position: number): Level =>
      (((command.charCodeAt(0) - first.charCodeAt(0)) >> position) & 1) as Level;
    if (command >= '0' && command <= '7') {
      lines.tdi.drive(bit('0', 0));
      lines.tms.drive(bit('0', 1));
      lines.tck.drive(bit('0', 2));
    } else if (command >= 'd' && command <= 'g') {
      state.swdio = bit('d', 0);
      this.driveSwdio();
      lines.tck.drive(bit('d', 1));
    } else if (command >= 'r' && command <= 'u') {
      lines.srst.drive(bit('r', 0) ? Drive.Low : Drive.Float);
      lines.trst.drive(bit('r', 1) ? Drive.Low : Drive.Float);
    } else if (command === 'R' || command === 'c') {
      state.samples += (command === 'R' ? this.tdo : this.swdio).level;
    } else if (command === 'O' || command === 'o') {
      // It takes the line only with the next bit, as the chip may not have let go yet.
      state.drivesSwdio = command === 'O';
      if (!state.drivesSwdio) this.driveSwdio();
    } else if (command === RELEASE) {
      state.drivesSwdio = true;
      for (const line of Object.values(lines)) line.drive(Drive.Float);
    }
  }

  private driveSwdio(): void {
    this.lines.tms.drive(this.state.drivesSwdio ? this.state.swdio : Drive.Float);
  }
}
