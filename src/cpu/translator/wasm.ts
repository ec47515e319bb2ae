/** The few pieces of the WebAssembly binary format that translated code needs. */

// prettier-ignore
export const Op = {
  unreachable: 0x00, block: 0x02, loop: 0x03, if: 0x04, end: 0x0b, br: 0x0c, brIf: 0x0d, brTable: 0x0e,
  return: 0x0f, call: 0x10, callIndirect: 0x11, returnCallIndirect: 0x13, select: 0x1b, localGet: 0x20, localSet: 0x21, localTee: 0x22,
  load: 0x28, load8Signed: 0x2c, load8: 0x2d, load16Signed: 0x2e, load16: 0x2f, store: 0x36, store8: 0x3a, store16: 0x3b,
  store64: 0x37, loadDouble: 0x2b, storeDouble: 0x39, addDouble: 0xa0, toDouble: 0xb8,
  const: 0x41, const64: 0x42, eqz: 0x45, eq: 0x46, ne: 0x47, ltSigned: 0x48, ltUnsigned: 0x49, geSigned: 0x4e,
  geUnsigned: 0x4f, ltSigned64: 0x53, clz: 0x67, add: 0x6a, sub: 0x6b, mul: 0x6c, divUnsigned: 0x6e, and: 0x71, or: 0x72,
  xor: 0x73, shl: 0x74, sar: 0x75, shr: 0x76, ror: 0x78, add64: 0x7c, sub64: 0x7d, mul64: 0x7e, divSigned64: 0x7f, shl64: 0x86, sar64: 0x87,
  wrap: 0xa7, extendSigned: 0xac, extendUnsigned: 0xad,
} as const;

export const I32 = 0x7f;
export const I64 = 0x7e;
const NO_RESULT = 0x40;

/** A growing run of bytes. */
export class Bytes {
  length = 0;
  private buffer = new Uint8Array(64);

  get content(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    if (this.length === this.buffer.length) this.grow(1);
    this.buffer[this.length++] = value;
    return this;
  }

  append(bytes: ArrayLike<number>): this {
    if (this.length + bytes.length > this.buffer.length) this.grow(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** The bytes, after their count. */
  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  unsigned(value: number): this {
    let rest = value >>> 0;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  /** Takes any integer that a double holds exactly, so it serves 64-bit constants too. */
  signed(value: number): this {
    let rest = value;
    for (; rest < -64 || rest > 63; rest = Math.floor(rest / 128)) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest & 0x7f);
  }

  private grow(more: number): void {
    const { content } = this;
    this.buffer = new Uint8Array(4 * content.length + more);
    this.buffer.set(content);
  }
}

/** A place to branch to: the end of a block, or the start of a loop. */
export interface Label {
  readonly depth: number;
}

/** The instructions of one function. */
export class Code extends Bytes {
  /** Where an `if` stands that is hardly ever taken. */
  readonly unlikely: number[] = [];
  private depth = 0;

  op(opcode: number, operand?: number): this {
    this.byte(opcode);
    return operand === undefined ? this : this.unsigned(operand);
  }

  getLocal(local: number): this {
    return this.op(Op.localGet, local);
  }

  setLocal(local: number): this {
    return this.op(Op.localSet, local);
  }

  constant(value: number): this {
    return this.byte(Op.const).signed(value | 0);
  }

  constant64(value: number): this {
    return this.byte(Op.const64).signed(value);
  }

  /** A load or store, with no promise of alignment. */
  access(opcode: number, offset: number): this {
    return this.op(opcode, 0).unsigned(offset);
  }

  /** Opens a `block`, `loop` or `if`. */
  open(opcode: number): Label {
    this.byte(opcode).byte(NO_RESULT);
    return { depth: ++this.depth };
  }

  openUnlikely(): void {
    this.unlikely.push(this.length);
    this.open(Op.if);
  }

  close(): void {
    this.op(Op.end).depth--;
  }

  branch(label: Label, opcode: number = Op.br): void {
    this.op(opcode, this.depth - label.depth);
  }

  branchByTable(labels: readonly Label[], otherwise: Label): void {
    this.op(Op.brTable, labels.length);
    for (const label of [...labels, otherwise]) this.unsigned(this.depth - label.depth);
  }

  /** Takes back all that was written since the code had this length. */
  truncate(length: number): void {
    this.length = length;
    while ((this.unlikely.at(-1) ?? -1) >= length) this.unlikely.pop();
  }
}
