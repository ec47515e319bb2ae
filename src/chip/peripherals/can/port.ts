import type { Core } from '../../peripheral';
import { Drive, type Level } from '../../pins';
import { DOMINANT, RECESSIVE } from './frame';
import type { CanTable } from './registers';
import type { BitTiming, Station } from './station';

/** The values of CANTST.TX. */
const TxControl = { Frames: 0, SamplePoint: 1, Low: 2, High: 3 } as const;

/** Joins the controller's station to its Rx and Tx pins, by way of the test modes. */
export class Port {
  private readonly test = this.block.regs.CANTST;
  private readonly rx = this.block.claim('rx', { idle: RECESSIVE, changed: () => this.feedStation() });
  private readonly tx = this.block.claim('tx');
  private readonly monitor = this.block.context.scheduler.alarm(() => this.showSamplePoint());

  constructor(
    private readonly block: Core<CanTable> & { readonly timing: BitTiming },
    private readonly station: Station,
  ) {
    this.rx.pin.watch({ changed: (level) => this.checkRouting(level), wantsEdges: () => false });
  }

  /** CANTST.RX. */
  get observedLevel(): Level {
    return this.rx.routed ? this.rx.input : 0;
  }

  /** The station's output has changed. */
  followStation(): void {
    const { test, station } = this;
    if (test.TX === TxControl.Frames) {
      const level = test.SILENT ? RECESSIVE : station.output;
      if (level === DOMINANT && !test.LBACK) this.expectRouted();
      this.tx.drive(level);
    }
    this.feedStation();
  }

  followModes(): void {
    const { TX } = this.test;
    if (TX !== TxControl.SamplePoint) this.monitor.cancel();
    else if (!this.monitor.isSet) this.showSamplePoint();
    if (TX === TxControl.Low || TX === TxControl.High) this.tx.drive(TX === TxControl.High ? Drive.High : Drive.Low);
    this.followStation();
  }

  /** Call when a frame waits to be sent. */
  expectBus(): void {
    if (this.test.LBACK || !this.rx.routed || !this.rx.pin.floating) return;
    this.block.context.warnings.warn(
      `${this.rx.name}.floating`,
      `${this.block.name} has a frame to send, but nothing drives ${this.rx.name} (${this.rx.pin.name}), so it never finds the bus idle. ` +
        'Use a board with a CAN transceiver, or set CANTST.LBACK.',
    );
  }

  private feedStation(): void {
    const { test, station, rx } = this;
    // A silent node receives its own dominant bits, though the bus does not.
    station.setInput(test.LBACK || (test.SILENT && station.output === DOMINANT) ? station.output : rx.input);
  }

  private expectRouted(): void {
    this.tx.expectRouted(`${this.block.name} is sending`);
    this.rx.expectRouted(`${this.block.name} must hear what it sends`);
  }

  private checkRouting(level: Level): void {
    const isGpio = this.rx.pin.pad.digital && !this.rx.pin.pad.alternate;
    if (level === DOMINANT && this.station.isOn && !this.test.LBACK && !isGpio) {
      this.rx.expectRouted(`${this.block.name} is listening to a busy bus`);
    }
  }

  /** The pin rises at each sample point. A guess: it runs freely, and does not follow resynchronisation. */
  private showSamplePoint(): void {
    const { bit, samplePoint } = this.block.timing;
    const rises = this.tx.output === Drive.Low;
    this.tx.drive(rises ? Drive.High : Drive.Low);
    this.monitor.afterTime(rises ? bit - samplePoint : samplePoint);
  }
}
