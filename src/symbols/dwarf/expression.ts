import { hex } from '../../engine';
import { type Location, OPTIMISED_OUT, type Piece } from '../types/types';
import { binary, convert, fromBits, GENERIC, isBinary, unary, type TypedValue, type ValueType } from './arithmetic';
import { At } from './constants';
import type { Die, Unit } from './die';
import { type Environment, known, readInteger, soleRegister } from './environment';
import { referenceSize } from './forms';
import { expressionAt } from './lists';
import { Op } from './operations';
import { attempt, DwarfError, littleEndian, Reader, toBytes } from './reader';

const MAX_VALUE_SIZE = 16;
const VALUE_KINDS: Partial<Record<number, ValueType['kind']>> = { 4: 'float', 5: 'signed', 6: 'signed' };

/** Undefined is a lost value. It spoils what is computed from it, but not the object's other pieces. */
type Slot = TypedValue | undefined;

class Evaluation {
  private readonly stack: Slot[] = [];
  private readonly pieces: Piece[] = [];
  /** Set by the operations that give a location other than memory. */
  private location: Location | undefined;
  /** The last constant pushed, with the sign that it needs if it turns out to be the value of a 64-bit variable. */
  private constant: { slot: Slot; value: bigint } | undefined;

  constructor(
    private readonly environment: Environment,
    private readonly object: number | undefined,
  ) {
    if (object !== undefined) this.stack.push(fromBits(object));
  }

  run(expression: Uint8Array): this {
    const { budget } = this.environment;
    budget.nested(() => {
      for (const reader = new Reader(expression); !reader.done; budget.step()) this.execute(reader.u8(), reader);
    });
    return this;
  }

  result(): Location {
    return this.pieces.length > 0 ? { kind: 'pieces', pieces: this.pieces } : this.takeLocation();
  }

  private takeLocation(): Location {
    const { location } = this;
    this.location = undefined;
    const top = location ? undefined : this.stack.pop();
    return location ?? (top ? { kind: 'memory', address: Number(BigInt.asUintN(32, top.bits)) } : OPTIMISED_OUT);
  }

  private peek(depth: number): Slot {
    if (depth >= this.stack.length) throw new DwarfError('an expression runs out of operands');
    return this.stack[this.stack.length - 1 - depth];
  }

  private pop(): Slot {
    this.peek(0);
    return this.stack.pop();
  }

  private push(bits: bigint | number | undefined, type = GENERIC): void {
    this.stack.push(bits === undefined ? undefined : fromBits(bits, type));
  }

  private pushSum(base: number | undefined, offset: number): void {
    this.push(base === undefined ? undefined : base + offset);
  }

  private map(change: (value: TypedValue) => Slot): void {
    const value = this.pop();
    this.stack.push(value && change(value));
  }

  private get unit(): Unit {
    return known(this.environment.unit);
  }

  private localDie(offset: number): Die {
    return known(this.unit.dieAt(this.unit.offset + offset));
  }

  private readReference(reader: Reader): Die {
    return known(this.unit.info.dieAt(reader.unsigned(referenceSize(this.unit))));
  }

  private readType(reader: Reader): ValueType {
    const offset = reader.uleb();
    if (offset === 0) return GENERIC;
    const die = this.localDie(offset);
    const size = die.own(At.ByteSize)?.number ?? 0;
    if (size < 1 || size > MAX_VALUE_SIZE) throw new DwarfError('an expression has a type of impossible size');
    return { size, kind: VALUE_KINDS[die.own(At.Encoding)?.raw ?? 0] ?? 'unsigned' };
  }

  /** A value wider than a register continues in the next. */
  private pushRegisters(first: number, type: ValueType, read: (register: number) => bigint | number | undefined): void {
    const words = Array.from({ length: Math.ceil(type.size / 4) }, (_, i) => read(first + i));
    const bits = attempt(() => words.reduceRight<bigint>((sum, word) => (sum << 32n) | BigInt(known(word)), 0n));
    this.push(bits, type);
  }

  private dereference(size: number, type = GENERIC): void {
    this.map(({ bits }) => {
      const bytes = this.environment.frame.read(Number(BigInt.asUintN(32, bits)), size);
      return bytes && fromBits(littleEndian(bytes), type);
    });
  }

  private pushEntryValue(expression: Uint8Array): void {
    const read = (register: number): bigint | undefined => this.environment.entryValue?.(register);
    const register = soleRegister(expression);
    if (register !== undefined) return this.push(read(register));
    if (expression[0] !== Op.RegvalType && expression[0] !== Op.GnuRegvalType) return this.push(undefined);
    const reader = new Reader(expression, 1);
    this.pushRegisters(reader.uleb(), this.readType(reader), read);
  }

  private call(procedure: Die): void {
    const location = procedure.own(At.Location);
    const expression = location && expressionAt(location, this.environment.frame.pc);
    if (expression) this.run(expression);
  }

  private execute(op: Op, reader: Reader): void {
    if (op >= Op.Lit0 && op < Op.Reg0) this.push(op - Op.Lit0);
    else if (op >= Op.Reg0 && op < Op.Breg0) this.location = { kind: 'register', register: op - Op.Reg0 };
    else if (op >= Op.Breg0 && op < Op.Regx)
      this.pushSum(this.environment.frame.register(op - Op.Breg0), reader.sleb());
    else if (op >= Op.Const1u && op <= Op.Const8s) {
      const size = 1 << ((op - Op.Const1u) >> 1);
      const bits = littleEndian(reader.block(size));
      this.pushConstant(op & 1 ? BigInt.asIntN(8 * size, bits) : bits);
    } else if (isBinary(op)) {
      const right = this.pop();
      this.map((left) => right && binary(op, left, right));
    } else this.executeNamed(op, reader);
  }

  /** clang gives 64-bit constants this way, though the stack is only as wide as an address. */
  private pushConstant(value: bigint): void {
    this.push(value, value >= -(1n << 31n) && value < 1n << 32n ? GENERIC : { ...GENERIC, size: 8 });
    this.constant = { slot: this.peek(0), value };
  }

  private takeValue(): Location {
    const top = this.pop();
    if (!top) return OPTIMISED_OUT;
    const bytes = top === this.constant?.slot ? toBytes(this.constant.value, 8) : toBytes(top.bits, top.type.size);
    return { kind: 'value', bytes };
  }

  private executeNamed(op: Op, reader: Reader): unknown {
    const { environment, stack } = this;
    const { frame } = environment;
    switch (op) {
      case Op.Addr:
        return this.push(reader.unsigned(4));
      case Op.Addrx:
      case Op.Constx:
      case Op.GnuAddrIndex:
      case Op.GnuConstIndex:
        return this.push(this.unit.indexedAddress(reader.uleb()));
      case Op.Constu:
      case Op.Consts:
        return this.pushConstant(reader.bigLeb(op === Op.Consts));
      case Op.ConstType:
      case Op.GnuConstType: {
        const type = this.readType(reader);
        return this.push(littleEndian(reader.block(reader.u8())), type);
      }
      case Op.Bregx:
        return this.pushSum(frame.register(reader.uleb()), reader.sleb());
      case Op.Fbreg:
        return this.pushSum(environment.frameBase?.(), reader.sleb());
      case Op.CallFrameCfa:
        return this.push(frame.cfa);
      case Op.PushObjectAddress:
        return this.push(this.object);
      case Op.RegvalType:
      case Op.GnuRegvalType:
        return this.pushRegisters(reader.uleb(), this.readType(reader), (register) => frame.register(register));
      case Op.EntryValue:
      case Op.GnuEntryValue:
        return this.pushEntryValue(reader.block(reader.uleb()));
      case Op.GnuParameterRef:
        return this.push(environment.entryValue?.(this.localDie(reader.unsigned(4))));
      case Op.GnuVariableValue: {
        const location = known(environment.locate?.(this.readReference(reader)));
        return this.push(attempt(() => readInteger(location, 4, frame)));
      }

      case Op.Dup:
        return stack.push(this.peek(0));
      case Op.Over:
        return stack.push(this.peek(1));
      case Op.Pick:
        return stack.push(this.peek(reader.u8()));
      case Op.Drop:
        return this.pop();
      case Op.Swap:
        return stack.push(this.pop(), this.pop());
      case Op.Rot: {
        const [first, second, third] = [this.pop(), this.pop(), this.pop()];
        return stack.push(first, third, second);
      }

      case Op.Deref:
        return this.dereference(4);
      case Op.DerefSize:
        return this.dereference(reader.u8());
      case Op.DerefType:
      case Op.GnuDerefType:
        return this.dereference(reader.u8(), this.readType(reader));
      case Op.Abs:
      case Op.Neg:
      case Op.Not:
        return this.map((value) => unary(op, value));
      case Op.PlusUconst: {
        const addend = reader.bigLeb(false);
        return this.map(({ bits, type }) => fromBits(bits + addend, type));
      }
      case Op.Convert:
      case Op.GnuConvert: {
        const type = this.readType(reader);
        return this.map((value) => convert(value, type));
      }
      case Op.Reinterpret:
      case Op.GnuReinterpret: {
        const type = this.readType(reader);
        return this.map(({ bits }) => fromBits(bits, type));
      }

      case Op.Skip:
      case Op.Bra: {
        const distance = reader.signed(2);
        return (reader.position += op === Op.Skip || known(this.pop()).bits !== 0n ? distance : 0);
      }
      case Op.Call2:
      case Op.Call4:
        return this.call(this.localDie(reader.unsigned(op === Op.Call2 ? 2 : 4)));
      case Op.CallRef:
        return this.call(this.readReference(reader));
      case Op.Nop:
      case Op.GnuUninit:
        return undefined;

      case Op.Regx:
        return (this.location = { kind: 'register', register: reader.uleb() });
      case Op.ImplicitValue:
        return (this.location = { kind: 'value', bytes: reader.block(reader.uleb()) });
      case Op.StackValue:
        return (this.location = this.takeValue());
      case Op.ImplicitPointer:
      case Op.GnuImplicitPointer: {
        const target = known(environment.locate?.(this.readReference(reader)));
        return (this.location = { kind: 'implicitPointer', target, offset: reader.sleb() });
      }
      case Op.Piece:
        return this.pieces.push({ location: this.takeLocation(), bitSize: 8 * reader.uleb(), bitOffset: 0 });
      case Op.BitPiece:
        return this.pieces.push({ location: this.takeLocation(), bitSize: reader.uleb(), bitOffset: reader.uleb() });
      default:
        throw new DwarfError(`an expression uses the unknown operation ${hex(op, 2)}`);
    }
  }
}

/** `object`, if given, starts on the stack. What cannot be evaluated is optimised out. */
export function evaluate(expression: Uint8Array, environment: Environment, object?: number): Location {
  return attempt(() => new Evaluation(environment, object).run(expression).result()) ?? OPTIMISED_OUT;
}

/** For an expression that computes a number, not a location. A register yields its contents. */
export function evaluateNumber(expression: Uint8Array, environment: Environment, object?: number): number | undefined {
  const result = evaluate(expression, environment, object);
  return result.kind === 'memory' ? result.address : attempt(() => Number(readInteger(result, 4, environment.frame)));
}
