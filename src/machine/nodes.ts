import { Drive, type Level, type Pin } from '../chip/pins';
import { InputError, MICROSECOND } from '../engine';
import type { Machine } from './machine';

/** How often the other nodes are run up to the main one's time. It is half of the shortest CAN frame. */
const NODE_STEP = 25 * MICROSECOND;

/** Carries the edges of one pin to a pin of another machine, `NODE_STEP` late so that they never arrive in its past. */
function joinPins(name: string, from: Machine, output: Pin, { engine }: Machine, input: Pin): void {
  const edges = engine.state.add<{ readonly time: number; readonly level: Level }[]>(name, []);
  const driver = input.driver('the UART of another chip', Drive.High);
  const alarm = engine.scheduler.alarm(() => {
    const [{ level }] = edges.splice(0, 1);
    alarm.atTime(edges.at(0)?.time ?? Infinity);
    driver.drive(level);
  });
  // The line idles high until firmware has routed its pin.
  output.driver('the UART of another chip', Drive.PullUp);
  output.watch({
    changed(level) {
      if (edges.push(Object.freeze({ time: from.clock.time + NODE_STEP, level })) === 1) alarm.atTime(edges[0].time);
    },
  });
}

interface UartEnd {
  readonly machine: Machine;
  readonly uart: number;
}

/** Crosses Tx and Rx. The UARTs meet only through levels, so rates that differ give the errors of a real line. */
export function joinUarts(...ends: [UartEnd, UartEnd]): void {
  for (const [from, to] of [ends, [ends[1], ends[0]]]) {
    const { tx } = from.machine.chip.blocksOf('uart')[from.uart];
    const { rx, name } = to.machine.chip.blocksOf('uart')[to.uart];
    joinPins(`${name}.link`, from.machine, tx.signal.pin, to.machine, rx.signal.pin);
  }
}

export function joinCan(name: string, { board: main }: Machine, { board: node }: Machine): void {
  if (!main.can || !node.can) throw new InputError(`${name} cannot join a CAN bus: both chips need a CAN controller.`);
  main.can.admit(name, node.can);
}

/**
 * Other machines, as parts of a main one. Their state is in its snapshots and they move by one of its alarms, so whatever
 * runs it, steps it or takes it back does the same to them. Add them before it first runs.
 */
export class Nodes {
  private readonly machines: Machine[] = [];

  constructor(private readonly main: Machine) {
    const alarm = main.engine.scheduler.alarm(() => {
      const { time } = main.clock;
      for (const machine of this.machines) this.catchUp(machine, time);
      alarm.atTime(time + NODE_STEP);
    });
    alarm.atTime(NODE_STEP);
  }

  add(name: string, machine: Machine): void {
    const { engine, inputLog } = this.main;
    this.machines.push(machine);
    machine.inputLog.leader = inputLog;
    engine.state.include(`node.${name}`, machine.engine.state);
    engine.state.onRestore.add(() => machine.chip.pins.reconsider());
  }

  private catchUp({ cpu }: Machine, time: number): void {
    for (cpu.run(Infinity, time); cpu.hooks.stops.length > 0; cpu.run(Infinity, time)) {
      if (cpu.hooks.stops.splice(0).some(({ reason }) => reason === 'exit')) cpu.hold();
    }
  }
}
