import type { StateStore } from '../../../engine';
import type { Level } from '../../pins';

export type Wire = 'scl' | 'sda';
export type BusEvent = 'start' | 'stop' | 'rise' | 'fall';

/** Connects some masters and slaves, the parties, to the bus. */
export interface WireEnds {
  /** The level that the rest of the bus gives a wire. */
  sense(wire: Wire): Level;
  drive(wire: Wire, level: Level): void;
}

/** SCL and SDA as a group of parties shares them: it joins their outputs, and turns edges into bus events. */
export class Wires {
  private readonly parties: BusParty[] = [];
  private readonly seen: { scl: Level; sda: Level; busy: boolean };

  constructor(
    state: StateStore,
    name: string,
    private readonly ends: WireEnds,
  ) {
    this.seen = state.add(name, { scl: 1 as Level, sda: 1 as Level, busy: false });
  }

  /** There has been a START, and no STOP since. */
  get busy(): boolean {
    return this.seen.busy;
  }

  join(party: BusParty): void {
    this.parties.push(party);
  }

  forgetTransfer(): void {
    this.seen.busy = false;
  }

  outputChanged(wire: Wire): void {
    this.ends.drive(wire, this.output(wire));
    this.look();
  }

  /** Reads both levels, because a reply on SDA can be reported before the SCL edge that caused it. */
  look(): void {
    const { seen } = this;
    const scl = this.level('scl');
    const sda = this.level('sda');
    const clocked = scl !== seen.scl;
    const framed = !clocked && scl === 1 && sda !== seen.sda;
    seen.scl = scl;
    seen.sda = sda;
    if (framed) seen.busy = sda === 0;
    if (clocked) this.tell(scl ? 'rise' : 'fall', sda);
    else if (framed) this.tell(sda ? 'stop' : 'start', sda);
  }

  private tell(event: BusEvent, sda: Level): void {
    for (const party of this.parties) party.handle(event, sda);
  }

  private level(wire: Wire): Level {
    return this.output(wire) && this.ends.sense(wire);
  }

  private output(wire: Wire): Level {
    for (const party of this.parties) if (party.outputs[wire] === 0) return 0;
    return 1;
  }
}

/** What a master and a slave have in common: two open-drain outputs. */
export abstract class BusParty {
  /** It pulls a wire low with 0, and lets go with 1. */
  readonly outputs: Record<Wire, Level>;

  constructor(
    state: StateStore,
    name: string,
    protected readonly wires: Wires,
  ) {
    this.outputs = state.add(`${name}.outputs`, { scl: 1 as Level, sda: 1 as Level });
    wires.join(this);
  }

  /** `rise` and `fall` are of SCL. */
  abstract handle(event: BusEvent, sda: Level): void;

  /** Other parties react before this returns, so update all state first. */
  protected put(wire: Wire, level: Level): void {
    if (this.outputs[wire] === level) return;
    this.outputs[wire] = level;
    this.wires.outputChanged(wire);
  }

  protected letGo(): void {
    this.put('scl', 1);
    this.put('sda', 1);
  }
}
