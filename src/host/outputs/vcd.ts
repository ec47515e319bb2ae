import type { Machine } from '../../machine/machine';
import { FINEST_TICK, TickChooser, VcdWriter } from '../../formats/vcd';
import type { Attachment } from '../../session/host';
import type { Session } from '../../session/session';
import { openVcd, type VcdOutput } from './vcd-file';

/** Streams every edge of every pin to a file. After a step back, the file holds the latest version of the run. */
class PinTrace {
  private readonly writer: VcdWriter;
  private readonly lastEdges: number[];
  private readonly chooser = new TickChooser();
  private end = 0;

  constructor(
    private readonly machine: Machine,
    private readonly file: VcdOutput,
  ) {
    const { chip, clock, inputLog, engine } = machine;
    const variables = chip.pins.all.map(({ name }) => ({ name, width: 1 }));
    this.writer = new VcdWriter(variables, FINEST_TICK, (text) => file.write(text), chip.part);
    this.lastEdges = variables.map(() => -Infinity);
    this.dump();
    chip.pins.all.forEach((pin, index) => pin.watch({ changed: inputLog.output((level) => this.edge(index, level)) }));
    engine.state.beforeRestore.add(() => (this.end = Math.max(this.end, clock.time)));
    inputLog.onNewFuture.add(() => {
      file.cutFrom?.(Math.round(clock.time / FINEST_TICK));
      this.writer.forget();
      this.lastEdges.fill(-Infinity);
      this.end = 0;
      this.dump();
    });
  }

  finish(): void {
    const { tick } = this.chooser;
    // Readers show a level only if some time follows it.
    this.writer.reach(Math.max(this.end, this.machine.clock.time, Math.max(...this.lastEdges) + tick));
    this.file.finish(tick);
  }

  private dump(): void {
    const { chip, clock } = this.machine;
    chip.pins.all.forEach((pin, index) => this.writer.change(clock.time, index, pin.level));
  }

  private edge(index: number, level: number): void {
    const { clock, inputLog } = this.machine;
    // A restore changes levels too, outside any run.
    if (inputLog.isInPast) return;
    const { time } = clock;
    if (!this.writer.change(time, index, level) || time === 0) return;
    const pulse = time - this.lastEdges[index];
    if (pulse > 0) this.chooser.notePulse(pulse);
    this.lastEdges[index] = time;
  }
}

export async function attachVcd(session: Session, name: string): Promise<Attachment> {
  const file = await openVcd(session.files.resolve(name), name);
  const trace = new PinTrace(session.machine, file);
  return { isCongested: () => file.isCongested === true, save: () => trace.finish(), finish: () => file.close() };
}
