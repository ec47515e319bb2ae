import { FINEST_TICK, TickChooser, VcdWriter } from '../../formats/vcd';
import type { Session } from '../../session/session';
import { openVcd } from './vcd-file';

/** Streams every edge of every pin to a file. After a step back, the file holds the latest version of the run. */
export async function attachVcd(session: Session, name: string): Promise<void> {
  const file = await openVcd(session.files.resolve(name), name);
  const { chip, clock, inputLog, engine } = session.machine;
  const pins = chip.pins.all;
  const variables = pins.map((pin) => ({ name: pin.name, width: 1 }));
  const writer = new VcdWriter(variables, FINEST_TICK, (text) => file.write(text), chip.part);
  const lastEdges = pins.map(() => -Infinity);
  const chooser = new TickChooser();
  let end = 0;

  const dump = (): void => pins.forEach((pin, index) => writer.change(clock.time, index, pin.level));

  function edge(index: number, level: number): void {
    // A restore changes levels too, outside any run.
    if (inputLog.isInPast) return;
    const { time } = clock;
    if (!writer.change(time, index, level) || time === 0) return;
    const pulse = time - lastEdges[index];
    if (pulse > 0) chooser.notePulse(pulse);
    lastEdges[index] = time;
  }

  dump();
  pins.forEach((pin, index) => pin.watch({ changed: inputLog.output((level) => edge(index, level)) }));
  engine.state.beforeRestore.add(() => (end = Math.max(end, clock.time)));
  inputLog.onNewFuture.add(() => {
    file.cutFrom?.(Math.round(clock.time / FINEST_TICK));
    writer.forget();
    lastEdges.fill(-Infinity);
    end = 0;
    dump();
  });
  session.attach({
    isCongested: () => file.isCongested === true,
    save() {
      const { tick } = chooser;
      // Readers show a level only if some time follows it.
      writer.reach(Math.max(end, clock.time, Math.max(...lastEdges) + tick));
      file.finish(tick);
    },
    finish: () => file.close(),
  });
}
