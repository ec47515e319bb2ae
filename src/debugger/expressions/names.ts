import { didYouMean, InputError } from '../../engine';
import { concrete, type LinkerSymbol, type Type, VOID } from '../../symbols';
import {
  arrayOf,
  BOOL,
  CODE,
  DOUBLE,
  integerType,
  keywordType,
  pointerTo,
  STANDARD_TYPES,
} from '../values/builtin-types';
import { CORE_REGISTERS, machineValue } from '../values/machine-variables';
import { blockValue, hardwareMembers, registersOf } from '../values/peripherals';
import { pointee, scalarValue, type Scalar } from '../values/scalars';
import { ifAvailable, OPTIMISED_OUT_STORE } from '../values/stores';
import type { EvalContext } from '../values/target';
import { localsOf, valueAt, variableValue, type Value } from '../values/value';
import { findMember, memberNames } from './access';
import { TYPE_WORDS } from './type-parser';

export interface KnownName {
  readonly label: string;
  readonly kind: 'variable' | 'field' | 'function' | 'enumerator' | 'type' | 'register';
}

const CONSTANTS = new Map<string, readonly [Type, Scalar]>([
  ['true', [BOOL, 1n]],
  ['false', [BOOL, 0n]],
  ['NULL', [pointerTo(VOID), 0n]],
  ['nullptr', [pointerTo(VOID), 0n]],
  ['inf', [DOUBLE, Infinity]],
  ['nan', [DOUBLE, NaN]],
]);

function findLocal(name: string, context: EvalContext): Value | undefined {
  const variable = localsOf(context).find((each) => each.name === name || each.name.endsWith(`::${name}`));
  return variable && variableValue(variable, context);
}

/** `*this`. Its members are in scope even where the pointer is optimised out. */
function thisObject(context: EvalContext): Value | undefined {
  const pointer = findLocal('this', context);
  const type = pointer && concrete(pointer.type);
  if (!pointer || type?.kind !== 'pointer') return undefined;
  const lost: Value = { context, type: type.target, store: OPTIMISED_OUT_STORE, offset: 0 };
  const object = (): Value => pointee(pointer, type.target);
  return ifAvailable(object, () => lost);
}

/** With no DWARF, an object is an unsigned integer of its size, or else an array of words or bytes. */
function symbolValue({ kind, address, size }: LinkerSymbol, context: EvalContext): Value {
  if (kind === 'function') return valueAt(context, CODE, address);
  const unit = integerType((address | size) % 4 === 0 ? 4 : 1, false);
  const type = [1, 2, 4, 8].includes(size) ? integerType(size, false) : arrayOf(unit, size / unit.size || undefined);
  return valueAt(context, type, address);
}

function findInProgram(written: string, context: EvalContext): Value | undefined {
  const { symbols } = context.target;
  const name = written.replace(/^::/, '');
  const { pc } = context.frame;
  let variable = symbols.findVariable(name, pc);
  // A leading :: skips function statics and namespace members, but not file statics.
  const isInner = variable && (variable.name !== name || localsOf(context).includes(variable));
  if (name !== written && isInner) variable = symbols.findVariable(name);
  if (variable) return variableValue(variable, context);
  const enumerator = symbols.findEnumerator(name, pc);
  if (enumerator) return scalarValue(context, enumerator.type, enumerator.value);
  const code = symbols.findFunction(name, pc);
  if (code) return valueAt(context, code.type, code.entry);
  const symbol = symbols.findSymbol(name);
  return symbol && symbolValue(symbol, context);
}

/** A block, or a register whose name only one block has. */
function findInChip(name: string, context: EvalContext): Value | undefined {
  const { blocks } = context.target;
  const block = blocks.find((each) => each.name === name);
  if (block) return blockValue(block, context);
  const owners = blocks.filter(({ table }) => registersOf(table).some((register) => register.name === name));
  if (owners.length > 1) {
    throw new InputError(`Several blocks have a register ${name}. Name one, as in ${owners[0].name}.${name}.`);
  }
  const registers = owners.flatMap((owner) => hardwareMembers(blockValue(owner, context), undefined));
  return registers.find((register) => register.name === name)?.value;
}

function findInFirmware(name: string, context: EvalContext): Value | undefined {
  const local = findLocal(name, context);
  if (local) return local;
  const object = thisObject(context);
  return (object && findMember(object, name)) ?? findInProgram(name, context);
}

export function resolveName(name: string, context: EvalContext): Value {
  const constant = CONSTANTS.get(name);
  const value = name.startsWith('$')
    ? (machineValue(name.slice(1), context) ?? findInChip(name.slice(1), context))
    : (findInFirmware(name, context) ?? (constant && scalarValue(context, ...constant)) ?? findInChip(name, context));
  if (value) return value.evaluateName === undefined ? { ...value, evaluateName: name } : value;
  if (findType(name, context)) throw new InputError(`${name} is a type, not a value.`);
  const known = knownNames(context).filter(({ kind }) => kind !== 'type');
  const labels = known.map(({ label }) => label);
  const hint = labels.includes(`$${name}`) ? ` Did you mean $${name}?` : didYouMean(name, labels);
  throw new InputError(`There is no "${name}" here.${hint}`);
}

function findType(name: string, { target, frame }: EvalContext): Type | undefined {
  if (TYPE_WORDS.has(name.split(' ')[0])) return keywordType(name);
  return target.symbols.findType(name.replace(/^::/, ''), frame.pc) ?? STANDARD_TYPES.get(name);
}

export function resolveType(name: string, context: EvalContext): Type {
  const type = findType(name, context);
  if (type) return type;
  const known = [...context.target.symbols.names('type'), ...STANDARD_TYPES.keys()];
  const hint = didYouMean(name.replace(/^(struct|union|enum|class) /, ''), known);
  throw new InputError(`There is no type "${name}".${hint}`);
}

/** A value hides a type of the same name. Undefined if there is neither. */
export function isTypeName(name: string, context: EvalContext): boolean | undefined {
  if (name.startsWith('$')) return false;
  const type = findType(name, context);
  const value = findInFirmware(name, context);
  // A class shares its name with its constructors.
  if (value && !(type && value.type.kind === 'function')) return false;
  return type && true;
}

/** Every name that can start an expression here, nearest scope first. */
export function knownNames(context: EvalContext): KnownName[] {
  const { symbols, blocks, variables } = context.target;
  const named = (kind: KnownName['kind'], labels: Iterable<string>): KnownName[] =>
    Array.from(labels, (label) => ({ label, kind }));
  const object = thisObject(context);
  const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
  const machineNames = [...CORE_REGISTERS, ...variables.keys()].map((name) => `$${name}`);
  return [
    ...named('variable', namesOf(localsOf(context))),
    ...named('field', object ? memberNames(object) : []),
    ...(['variable', 'enumerator', 'function', 'type'] as const).flatMap((kind) => named(kind, symbols.names(kind))),
    ...named('register', [...namesOf(blocks), ...machineNames]),
    ...named('type', STANDARD_TYPES.keys()),
  ];
}
