import { type GatedClock, SECOND } from '../../../engine';
import type { ChipContext } from '../../context';
import { type AnalogInputs, Step } from './inputs';
import type { AdcRegisters, Sequencer } from './sequencer';

const NONE = -1;
const MAX_AVERAGING = 6;

const INITIAL_STATE = {
  /** A bit for each sequencer that was triggered and has not started yet. */
  waiting: 0,
  active: NONE,
  step: 0,
  /** Samples taken for this step, the one being converted included, and their sum. */
  samples: 0,
  sum: 0,
  /** When the present conversion ends, and how long it takes. */
  endsAt: 0,
  duration: 0,
  /** When the clock gate shut. */
  stoppedAt: 0,
  /** A continuous sequence runs with no alarms, because its FIFO drops all results. */
  coasting: false,
  /** For loopback: steps done, and whether this one followed another without a pause. */
  stepsDone: 0,
  continued: false,
};

/**
 * The one converter that the sequencers share. It runs a whole sequence at a time, takes each input as a conversion
 * starts and gives the result as it ends. Its rate does not depend on the system clock.
 */
export class Converter {
  private readonly state = this.context.state.add('ADC.converter', { ...INITIAL_STATE });
  private readonly conversion = this.context.scheduler.alarm(() => this.finishConversion());

  constructor(
    private readonly context: ChipContext,
    private readonly clock: GatedClock,
    private readonly inputs: AnalogInputs,
    private readonly regs: AdcRegisters,
    private readonly sequencers: readonly Sequencer[],
    private readonly stepDone: (sequencer: Sequencer, step: number) => void,
  ) {}

  get samplesPerResult(): number {
    return 1 << Math.min(this.regs.ADCSAC.AVG, MAX_AVERAGING);
  }

  /** The converter's own time, which stops while the gate is shut. */
  private get now(): number {
    return this.clock.running ? this.context.clock.time : this.state.stoppedAt;
  }

  reset(): void {
    Object.assign(this.state, INITIAL_STATE);
    this.conversion.cancel();
  }

  /** Queues the sequencers whose bits are given. */
  request(sequencers: number): void {
    this.wake();
    this.state.waiting |= sequencers;
    if (this.state.active === NONE) this.startNextSequence(false);
  }

  /** Drops all that the given sequencers are doing or waiting to do. */
  abandon(sequencers: number): void {
    const { state } = this;
    state.waiting &= ~sequencers;
    if (state.active !== NONE && sequencers & (1 << state.active)) this.startNextSequence(false);
  }

  gateChanged(): void {
    const { state } = this;
    const { time } = this.context.clock;
    if (this.clock.running) state.endsAt += time - state.stoppedAt;
    else state.stoppedAt = time;
    this.schedule();
  }

  /** Ends coasting at the step that it has reached. Call before anything that may make results matter again. */
  wake(): void {
    const { state, samplesPerResult } = this;
    if (!state.coasting) return;
    const conversions = Math.max(Math.floor((this.now - state.endsAt) / state.duration) + 1, 0);
    const steps = Math.floor(conversions / samplesPerResult);
    state.coasting = false;
    state.endsAt += conversions * state.duration;
    state.stepsDone = (state.stepsDone + steps) % 16;
    state.step = steps % this.sequencers[state.active].stepCount;
    state.samples = (conversions % samplesPerResult) + 1;
    // The samples that this step has had so far were not taken, so the present input stands in for them.
    state.sum = this.sample() * state.samples;
    this.schedule();
  }

  private startNextSequence(continued: boolean): void {
    const { state } = this;
    let next: Sequencer | undefined;
    for (const sequencer of this.sequencers) {
      const wants = (state.waiting & sequencer.bit) !== 0 || (sequencer.enabled && sequencer.trigger === 'always');
      if (wants && (!next || sequencer.priority < next.priority)) next = sequencer;
    }
    state.active = next?.number ?? NONE;
    state.continued = continued;
    state.step = state.samples = state.sum = 0;
    state.coasting = next !== undefined && next.enabled && next.trigger === 'always' && next.isSaturated;
    if (!next) return this.schedule();
    state.waiting &= ~next.bit;
    this.startConversion();
  }

  private startConversion(): void {
    const { state } = this;
    state.sum += this.sample();
    state.samples++;
    state.duration = SECOND / this.context.derivedClocks.adcSamplesPerSecond;
    state.endsAt = this.now + state.duration;
    this.schedule();
  }

  private schedule(): void {
    const { active, coasting, endsAt } = this.state;
    if (active === NONE || coasting || !this.clock.running) this.conversion.cancel();
    else this.conversion.atTime(endsAt);
  }

  private sample(): number {
    const { active, step } = this.state;
    return this.inputs.sample(this.sequencers[active].control(step), this.sequencers[active].input(step));
  }

  private finishConversion(): void {
    const { state } = this;
    if (state.samples < this.samplesPerResult) return this.startConversion();
    const sequencer = this.sequencers[state.active];
    sequencer.pushResult(this.regs.ADCTMLB.LB ? this.loopbackTag(sequencer) : Math.floor(state.sum / state.samples));
    state.stepsDone = (state.stepsDone + 1) % 16;
    this.stepDone(sequencer, state.step);
    if (sequencer.endsAt(state.step)) return this.startNextSequence(true);
    state.step++;
    state.samples = state.sum = 0;
    state.continued = true;
    this.startConversion();
  }

  private loopbackTag(sequencer: Sequencer): number {
    const { step, stepsDone, continued } = this.state;
    const control = sequencer.control(step);
    const kind = (control & Step.Differential ? 0x10 : 0) | (control & Step.Temperature ? 0x08 : 0);
    return (stepsDone << 6) | (continued ? 0x20 : 0) | kind | sequencer.input(step);
  }
}
