import { boardNamed, type BoardName } from '../boards';
import type { BoardDescription } from '../boards/description';
import { Chip, RESET_HERTZ } from '../chip/chip';
import { partNamed } from '../chip/parts';
import type { Cpu, CpuOptions } from '../cpu/cpu';
import type { MemoryMap } from '../cpu/memory-map';
import type { Stop } from '../cpu/debug-hooks';
import type { CoreRegisterName } from '../cpu/registers';
import { createEngine, hex, type Snapshot } from '../engine';
import { Board } from './board';
import type { Stimulus } from './stimulus';

export interface MachineOptions extends CpuOptions {
  readonly board?: BoardName | BoardDescription;
  readonly lenient?: boolean;
}

/** A run ends at whichever comes first. Give a cycle or a time. */
export interface RunLimit {
  readonly cycle?: number;
  readonly time?: number;
  /** By `performance.now()`. A cycle of code that is not yet translated takes a hundred times as long as the usual. */
  readonly deadline?: number;
}

/** A chip on a board, and the logged inputs by which the outside reaches it. */
export class Machine {
  readonly engine = createEngine(RESET_HERTZ);
  readonly clock = this.engine.clock;
  readonly inputLog = this.engine.inputLog;
  readonly chip: Chip;
  readonly cpu: Cpu;
  readonly memoryMap: MemoryMap;
  readonly board: Board;
  private readonly sendMemory: (write: { address: number; bytes: Uint8Array }) => void;
  private readonly sendRegister: (write: { name: CoreRegisterName; value: number }) => void;
  private bytesWritten = 0;

  constructor(options: MachineOptions = {}) {
    const board = typeof options.board === 'object' ? options.board : boardNamed(options.board);
    const mainHertz = Math.round(parseFloat(board.crystal) * 1e6);
    const crystals = { mainHertz, hibernation: !!board.hibernationCrystal };
    this.chip = new Chip(this.engine, { part: partNamed(board.part), ...options, crystals });
    this.cpu = this.chip.cpu;
    this.memoryMap = this.cpu.memory.map;
    this.board = new Board(this.chip, board);
    this.sendMemory = this.inputLog.channel('memory', ({ address, bytes }) => {
      this.bytesWritten = this.cpu.debugPort.poke(address, bytes);
    });
    this.sendRegister = this.inputLog.channel('register', ({ name, value }) => this.cpu.registers.write(name, value));
    this.inputLog.onInput.add(() => this.cpu.settle());
    // A replay gives an input after all the alarms of its cycle, so the first run must too.
    this.inputLog.beforeInput.add(() => {
      while (this.engine.scheduler.isHeld) {
        this.cpu.hooks.stops.length = 0;
        this.releaseAlarms();
      }
    });
  }

  /** Puts part of an image in flash or SRAM. Call before `powerOn`. */
  load(address: number, bytes: Uint8Array): void {
    const offset = this.memoryMap.offsetOf(address, bytes.length);
    if (offset < 0) throw new RangeError(`${bytes.length} bytes at ${hex(address)} are not in flash or SRAM.`);
    this.cpu.memory.setBytes(offset, bytes);
  }

  /** Call once. The CPU then stands at its first instruction, at cycle 0. */
  powerOn(): void {
    this.chip.system.powerOn();
  }

  /**
   * Runs to the first instruction boundary at or after the limit, and returns why it ended sooner, if it did.
   * Up to the end of the recording, it replays the recorded inputs. Each cycle names one state, so a run to
   * `clock.cycle + 1` is a single step: an instruction, an exception entry or a cycle of sleep.
   */
  run({ cycle = Infinity, time = Infinity, deadline }: RunLimit): Stop[] {
    const { inputLog, clock, cpu } = this;
    const { scheduler, state } = this.engine;
    state.seal();
    for (let hasTime = true; ;) {
      if (scheduler.isHeld && cpu.hooks.stops.length === 0) this.releaseAlarms();
      inputLog.replayDue(() => !scheduler.isHeld);
      if (!hasTime || cpu.hooks.stops.length > 0 || clock.cycle >= cycle || clock.cycle >= clock.cycleAt(time)) break;
      const { isInPast } = inputLog;
      inputLog.setReplaying(isInPast);
      const until = isInPast ? Math.min(cycle, inputLog.endOfRecording, inputLog.nextInputCycle) : cycle;
      hasTime = cpu.run(until, time, deadline);
      inputLog.endOfRecording = Math.max(inputLog.endOfRecording, clock.cycle);
    }
    inputLog.setReplaying(false);
    return cpu.hooks.stops.splice(0);
  }

  save(base?: Snapshot): Snapshot {
    return this.engine.state.save(base);
  }

  restore(snapshot: Snapshot): void {
    this.engine.state.restore(snapshot);
    this.chip.pins.reconsider();
  }

  /** From outside, between runs. It is logged, so a replay repeats it. */
  send(stimulus: Stimulus): void {
    this.board.send(stimulus);
  }

  /** A debugger's read, which has no side effect. It ends at the first hole. */
  readMemory(address: number, length: number): Uint8Array {
    return this.cpu.debugPort.peek(address, length);
  }

  readRegister(name: CoreRegisterName): number {
    return this.cpu.registers.read(name);
  }

  /** A debugger's write. Returns how many bytes came before the first hole. */
  writeMemory(address: number, bytes: Uint8Array): number {
    this.sendMemory({ address, bytes: bytes.slice() });
    return this.bytesWritten;
  }

  writeRegister(name: CoreRegisterName, value: number): void {
    this.sendRegister({ name, value });
  }

  private releaseAlarms(): void {
    this.inputLog.setReplaying(this.inputLog.isInPast);
    this.engine.scheduler.isHeld = false;
    this.cpu.settle();
  }
}
