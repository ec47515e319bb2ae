import type { Chip } from '../../chip/chip';
import { DEFAULT_BAUD, encodeFrame, FORMAT_8N1, frameBits } from '../../chip/peripherals/uart/frame';
import { LineTransmitter, NO_PULSES, PULSE_WIDTH } from '../../chip/peripherals/uart/line-transmitter';
import type { Uart } from '../../chip/peripherals/uart/uart';
import { Drive, type PinDriver } from '../../chip/pins';
import { FIRST_INTERRUPT } from '../../cpu/exceptions/numbers';
import { type Alarm, Listeners, MILLISECOND, SECOND } from '../../engine';
import { BREAK, SerialQueue } from './serial-queue';

/** Firmware must have listened in one way for this long, so that nothing arrives in the middle of its set-up. */
const SETTLING_CYCLES = 1000;
/** How long input waits at an enabled UART for its pin to be routed, before a warning. */
const ROUTING_GRACE = 100 * MILLISECOND;

/**
 * Who is at the other end of the Rx pin: nobody; the UART; the UART, were its pin routed; or firmware that times the
 * edges through the GPIO block, as a loader does for auto-baud.
 */
type Listener = 'nobody' | 'uart' | 'unrouted' | 'gpio';

/** The half of a serial port that drives the Rx pin, when firmware is ready for it. */
export class SerialSender {
  /** A byte begins that firmware times through the GPIO block, and that the UART will not see. */
  readonly onTimed = new Listeners<number>();
  readonly queue: SerialQueue;
  private readonly pin = this.uart.rx.signal.pin;
  private readonly gpio = this.chip.blocksOf('gpio').filter((port) => port.pins.includes(this.pin))[0];
  private readonly driver: PinDriver;
  private readonly line: LineTransmitter;
  private readonly settling: Alarm;
  private readonly state = {
    listener: 'nobody' as Listener,
    /** The UART's settings as they were last seen. */
    setUp: 0,
    /** The frame is timed in cycles like the UART's own, so that a change of clock cannot spoil it. */
    inStep: false,
    /** The frame is still in the queue, to be sent again should the UART stop listening. */
    undelivered: false,
    plugged: false,
  };

  constructor(
    private readonly chip: Chip,
    private readonly uart: Uart,
    permanent: boolean,
    private readonly fixedBaud: () => number | undefined,
  ) {
    const { state, clock, scheduler } = chip.context;
    const name = `${uart.name}.port.sender`;
    state.add(name, this.state).plugged = permanent;
    this.queue = new SerialQueue(state, `${name}.queue`);
    this.driver = this.pin.driver('the serial port', this.idleDrive);
    const edge = scheduler.alarm(() => this.line.wake());
    const timer = {
      now: () => (this.state.inStep ? clock.cycle : clock.time),
      wakeAt: (moment: number) => (this.state.inStep ? edge.atCycle(Math.round(moment)) : edge.atTime(moment)),
    };
    this.line = new LineTransmitter(state, `${name}.line`, timer, {
      output: (level) => this.driver.drive(level),
      done: () => this.frameDone(),
    });
    this.settling = scheduler.alarm(() => this.startNext());
    uart.rx.onChange.add(() => this.reconsider());
    uart.rx.onReceived.add(() => this.delivered());
    this.pin.onVoltageChange.add(() => this.driveIdle());
  }

  send(items: ArrayLike<number>): void {
    this.queue.push(items);
    this.state.plugged = true;
    this.driveIdle();
    this.reconsider();
  }

  /** Bytes are waiting or on their way. */
  get isSending(): boolean {
    return this.queue.length > 0 || this.line.busy;
  }

  /** Who would get a byte that was sent now. */
  get recipient(): Listener {
    const { listener } = this.state;
    return listener === 'gpio' && this.gpioInterruptIsOff ? 'nobody' : listener;
  }

  /** Weak, so that firmware and scripts can use the pin. Strong only against the pad's own pull-down. */
  private get idleDrive(): Drive {
    if (!this.uart.rx.signal.routed) return this.state.plugged ? Drive.PullUp : Drive.Float;
    return this.pin.pad.pull === Drive.PullDown && this.pin.wiredPins.length === 0 ? Drive.High : Drive.PullUp;
  }

  private get currentListener(): Listener {
    const { rx } = this.uart;
    if (this.pin.overridden) return 'nobody';
    if (rx.listening && rx.signal.routed) return 'uart';
    if (this.gpioSensesEdges) return 'gpio';
    return rx.listening ? 'unrouted' : 'nobody';
  }

  private get gpioMask(): number {
    return 1 << this.gpio.pins.indexOf(this.pin);
  }

  private get gpioSensesEdges(): boolean {
    const { regs, clock } = this.gpio;
    const { pad } = this.pin;
    if (!clock.running || !pad.digital || (!pad.alternate && pad.gpio !== Drive.Float)) return false;
    return ((regs.GPIOIM.value | (pad.alternate ? 0 : regs.GPIOIBE.value)) & this.gpioMask) !== 0;
  }

  /** The vendor's loader stops timing by disabling the interrupt in the NVIC alone. */
  private get gpioInterruptIsOff(): boolean {
    const exception = FIRST_INTERRUPT + this.gpio.description.interrupts[this.gpio.name];
    return (this.gpio.regs.GPIOIM.value & this.gpioMask) !== 0 && !this.chip.cpu.states.isEnabled(exception);
  }

  /** The UART's receive settings, packed into one number for comparing. */
  private get setUp(): number {
    const { settings, regs } = this.uart;
    return settings.divisor * 0x100 + (regs.UARTLCRH.value & ~1) + regs.UARTCTL.SIREN;
  }

  /** It is also called when the pin gains a watcher or a snapshot is restored, so it must be idempotent. */
  reconsider(): void {
    const { state } = this;
    const { currentListener: listener, setUp } = this;
    if (listener === state.listener && (listener === 'gpio' || setUp === state.setUp)) return this.startNext();
    state.listener = listener;
    state.setUp = setUp;
    if (listener === 'unrouted' && !this.chip.context.lenient) this.settling.afterTime(ROUTING_GRACE);
    else this.settling.afterCycles(listener === 'nobody' ? Infinity : SETTLING_CYCLES);
    if (!state.undelivered) return;
    state.undelivered = false;
    this.line.abort();
    this.uart.rx.abandonFrame();
    this.driveIdle();
  }

  private startNext(): void {
    const { state, uart } = this;
    if (this.queue.length === 0 || this.line.busy || this.settling.isSet) return;
    if (state.listener === 'gpio') {
      // The NVIC does not report changes, so poll it.
      if (this.gpioInterruptIsOff) this.settling.afterTime(MILLISECOND);
      else this.startFrame(false);
    } else if (state.listener === 'uart') {
      const follows = this.fixedBaud() === undefined;
      if (!follows || !uart.rx.fifo.isFull) this.startFrame(follows);
    } else if (state.listener === 'unrouted') {
      uart.rx.signal.expectRouted(`Input is waiting for ${uart.name}`);
    }
  }

  private startFrame(inStep: boolean): void {
    const { state, queue, line } = this;
    const { settings } = this.uart;
    const item = queue.head;
    if (inStep !== state.inStep) line.abort();
    state.inStep = state.undelivered = inStep;
    if (!inStep) queue.dropHead();
    const toUart = state.listener === 'uart';
    const format = toUart ? settings.format : FORMAT_8N1;
    const bitLength = inStep ? settings.bitLength : SECOND / (this.fixedBaud() ?? DEFAULT_BAUD);
    const pulse = toUart && settings.infrared ? PULSE_WIDTH * bitLength : NO_PULSES;
    const bits = frameBits(format);
    if (!toUart) this.onTimed.emit(item);
    if (item === BREAK) line.send(-1 << (2 * bits), 2 * bits + 1, bitLength, pulse);
    else line.send(encodeFrame(format, item), bits, bitLength, pulse);
  }

  private delivered(): void {
    if (!this.state.undelivered) return;
    this.state.undelivered = false;
    this.queue.dropHead();
  }

  private frameDone(): void {
    this.delivered();
    this.startNext();
    this.driveIdle();
  }

  private driveIdle(): void {
    if (!this.line.busy) this.driver.drive(this.idleDrive);
  }
}
