import type { DeviceContext } from '../device';

export const SCREEN_WIDTH = 128;
export const SCREEN_HEIGHT = 96;
export const BRIGHTEST = 15;

const RAM_ROWS = 128;
const RAM_COLUMNS = 64;

// prettier-ignore
const Command = {
  ColumnWindow: 0x15, RowWindow: 0x75, Contrast: 0x81, Remap: 0xa0, StartLine: 0xa1, Offset: 0xa2, Normal: 0xa4,
  AllLit: 0xa5, AllDark: 0xa6, Inverted: 0xa7, Multiplex: 0xa8, Off: 0xae, On: 0xaf, LinearGreys: 0xb7,
  GreyTable: 0xb8, Lock: 0xfd,
} as const;

const Remap = { MirrorColumns: 0x01, SwapNibbles: 0x02, Vertical: 0x04, MirrorRows: 0x10, SplitRows: 0x40 } as const;

/** How many bytes follow each opcode that takes any. Those without a name set drive timing, voltages and icons. */
// prettier-ignore
const ARGUMENT_COUNTS: Readonly<Partial<Record<number, number>>> = {
  [Command.ColumnWindow]: 2, [Command.RowWindow]: 2, [Command.Contrast]: 1, [Command.Remap]: 1, [Command.StartLine]: 1,
  [Command.Offset]: 1, [Command.Multiplex]: 1, [Command.GreyTable]: 15, [Command.Lock]: 1,
  0x82: 1, 0x90: 1, 0x91: 1, 0x92: 64, 0x93: 1, 0x94: 1, 0x95: 1, 0x96: 1, 0xb1: 1, 0xb2: 1, 0xb3: 1, 0xbb: 1, 0xbc: 1, 0xbe: 1,
};

const LOCK_BIT = 0x04;
const linearGreys = (): number[] => Array.from({ length: BRIGHTEST }, (_, index) => index + 1);

const AFTER_RESET = {
  /** The opcode and arguments received so far. */
  pending: [] as number[],
  locked: false,
  on: false,
  mode: Command.Normal as number,
  contrast: 0x80,
  pulseWidths: linearGreys(),
  remap: 0,
  startLine: 0,
  offset: 0,
  lastScanned: RAM_ROWS - 1,
  column: 0,
  firstColumn: 0,
  lastColumn: RAM_COLUMNS - 1,
  row: 0,
  firstRow: 0,
  lastRow: RAM_ROWS - 1,
};

/** The SSD1329 display controller, with a 128×96 panel on its outputs. */
export class Ssd1329 {
  private readonly ram = this.context.state('ram', new Uint8Array(RAM_ROWS * RAM_COLUMNS));
  private readonly state = this.context.state('controller', structuredClone(AFTER_RESET));

  constructor(private readonly context: DeviceContext) {}

  get isOn(): boolean {
    return this.state.on;
  }

  /** The RAM outlives a reset, but not a loss of power. */
  reset(powerLost: boolean): void {
    Object.assign(this.state, structuredClone(AFTER_RESET));
    if (powerLost) this.ram.fill(0);
  }

  /** Returns whether the RAM changed. */
  data(byte: number): boolean {
    const { state, ram } = this;
    if (state.locked) return false;
    const address = state.row * RAM_COLUMNS + state.column;
    const changed = ram[address] !== byte;
    ram[address] = byte;
    if (state.remap & Remap.Vertical) {
      if (this.stepRow()) this.stepColumn();
    } else if (this.stepColumn()) {
      this.stepRow();
    }
    return changed;
  }

  /** Takes an opcode or an argument, and returns whether the picture may have changed. */
  command(byte: number): boolean {
    const { pending } = this.state;
    if (this.state.locked && pending.length === 0 && byte !== Command.Lock) return false;
    pending.push(byte);
    if (pending.length <= (ARGUMENT_COUNTS[pending[0]] ?? 0)) return false;
    const [opcode, ...values] = pending.splice(0);
    this.execute(opcode, values);
    return opcode !== Command.ColumnWindow && opcode !== Command.RowWindow;
  }

  /** Fills `pixels` with grey levels, row by row from the top left. */
  draw(pixels: Uint8Array): void {
    const { mode, remap } = this.state;
    for (let y = 0; y < SCREEN_HEIGHT; y++) {
      const row = this.ramRowAt(y);
      if (row < 0 || mode === Command.AllDark) continue;
      for (let x = 0; x < SCREEN_WIDTH; x++) {
        const column = remap & Remap.MirrorColumns ? RAM_COLUMNS - 1 - (x >> 1) : x >> 1;
        const byte = this.ram[row * RAM_COLUMNS + column];
        const level = (x & 1) === (remap & Remap.SwapNibbles ? 0 : 1) ? byte >> 4 : byte & 15;
        pixels[y * SCREEN_WIDTH + x] =
          mode === Command.AllLit ? BRIGHTEST : mode === Command.Inverted ? BRIGHTEST - level : level;
      }
    }
  }

  /**
   * The RAM row that a line of the panel shows, or -1 if it is not scanned. The panel hangs on COM0 to COM95, bottom
   * first and with odd and even lines on opposite sides: that is inferred from the set-up that shows it upright.
   */
  private ramRowAt(y: number): number {
    const { remap, offset, startLine, lastScanned } = this.state;
    const line = SCREEN_HEIGHT - 1 - y;
    const common = remap & Remap.SplitRows ? line : (line >> 1) + (line & 1) * (RAM_ROWS / 2);
    const step = ((remap & Remap.MirrorRows ? lastScanned - common : common) + offset + RAM_ROWS) % RAM_ROWS;
    return step > lastScanned ? -1 : (step + startLine) % RAM_ROWS;
  }

  /** These two return whether the pointer wrapped. */
  private stepColumn(): boolean {
    const { state } = this;
    const wraps = state.column === state.lastColumn;
    state.column = wraps ? state.firstColumn : (state.column + 1) % RAM_COLUMNS;
    return wraps;
  }

  private stepRow(): boolean {
    const { state } = this;
    const wraps = state.row === state.lastRow;
    state.row = wraps ? state.firstRow : (state.row + 1) % RAM_ROWS;
    return wraps;
  }

  private execute(opcode: number, values: number[]): void {
    const { state } = this;
    const [first, second] = values;
    switch (opcode) {
      case Command.ColumnWindow:
        state.column = state.firstColumn = first % RAM_COLUMNS;
        state.lastColumn = second % RAM_COLUMNS;
        break;
      case Command.RowWindow:
        state.row = state.firstRow = first % RAM_ROWS;
        state.lastRow = second % RAM_ROWS;
        break;
      case Command.Contrast:
        state.contrast = first;
        break;
      case Command.Remap:
        state.remap = first;
        break;
      case Command.StartLine:
        state.startLine = first % RAM_ROWS;
        break;
      case Command.Offset:
        state.offset = first % RAM_ROWS;
        break;
      case Command.Multiplex:
        state.lastScanned = first % RAM_ROWS;
        break;
      case Command.Normal:
      case Command.AllLit:
      case Command.AllDark:
      case Command.Inverted:
        state.mode = opcode;
        break;
      case Command.Off:
      case Command.On:
        state.on = opcode === Command.On;
        break;
      case Command.LinearGreys:
        state.pulseWidths = linearGreys();
        break;
      case Command.GreyTable:
        state.pulseWidths = values.map((width) => width & 0x3f);
        break;
      case Command.Lock:
        state.locked = (first & LOCK_BIT) !== 0;
        break;
    }
  }
}
