/**
 * The ids of data breakpoints. Where an expression names the same object in any build, the id is that expression.
 * Otherwise it is `ADDRESS/LENGTH/LABEL`, with `@ENTRY:CFA` after the length for a local, and then `#BUILD` unless the
 * user gave the address. Viewers send a bare address.
 */
import { slotOwner, type SlotOwner } from '../debugger/breakpoints/watch';
import { evaluate } from '../debugger/expressions';
import { fileName } from '../debugger/program';
import { describe, numberOf, type Target, type Value } from '../debugger/values';
import { caught, hex, InputError } from '../engine';
import type { Debuggee } from './debuggee';
import { errors } from './errors';
import { integer } from './requests';

const WORD_BYTES = 4;
const ADDRESS_ID = /^(0x[\da-f]+|\d+)(?:\/(\d+)(?:@(\d+):(\d+))?(?:#(\w+))?\/(.*))?$/is;

export interface Watched {
  readonly address: number;
  readonly length: number;
  readonly label: string;
  readonly owner?: SlotOwner;
}

function watchedValue(value: Value, name: string): Watched {
  const { address, size, evaluateName = name } = describe(value);
  if (address === undefined) throw errors.notInMemory(name);
  return { address, length: Math.max(size, 1), label: evaluateName };
}

/** Evaluates in no function and no file, so that the result does not depend on where the CPU stands. */
function watchedAnywhere(expression: string, target: Target): Watched {
  const frame = { pc: -1, cfa: undefined, register: () => undefined, read: target.read };
  return watchedValue(evaluate(expression, { target, frame }), expression);
}

/** `p->next` and `samples[i]` are not fixed: finding them reads other variables. */
function isFixedName(expression: string, { address, length }: Watched, target: Target): boolean {
  const read: Target['read'] = (at, count) => (at === address ? target.read(at, count) : undefined);
  const found = caught(() => watchedAnywhere(expression, { ...target, read, variables: new Map() }));
  return !(found instanceof InputError) && found.address === address && found.length === length;
}

/** The label, with whatever scope it needs for it to name this object from anywhere. */
function lastingName(watched: Watched, { context: { target, frame } }: Value): string | undefined {
  const { label } = watched;
  const { name, unit } = frame.source?.function ?? {};
  const inFunction = name ? [`${name}::${label}`] : [];
  // A static goes by its file even where no other file has one of its name, since the next build may.
  const isStatic = unit?.statics.some((variable) => variable.name === /^[\w:]+/.exec(label)?.[0]);
  const inFile = unit && isStatic ? [`'${fileName(unit.name)}'::${label}`] : [];
  const candidates = [...inFile, ...inFunction, `::${label}`, label];
  return candidates.find((each) => isFixedName(each, watched, target));
}

export function identifyData(
  debuggee: Debuggee,
  value: Value,
  { name, asAddress, bytes }: { name: string; asAddress?: boolean; bytes?: number },
): { dataId: string; description: string; canPersist: boolean } {
  const debug = debuggee.debugger;
  const isAddress = asAddress === true || /^\s*(0x[\da-f]+|\d+)\s*$/i.test(name);
  const whole = isAddress
    ? { address: Number(numberOf(value)) >>> 0, length: WORD_BYTES, label: name }
    : watchedValue(value, name);
  const watched = { ...whole, length: integer(bytes ?? whole.length, 'bytes', 1) };
  const { address, length, label } = watched;
  const expression = isAddress ? undefined : lastingName(watched, value);
  if (expression) return { dataId: expression, description: label, canPersist: true };
  // An address that the user wrote stays the same in any build.
  const isLiteral = /\b0x/i.test(name) || /^\s*\d+\s*$/.test(name);
  const owner = isAddress || isLiteral ? undefined : slotOwner(debug, debug.threads, address);
  const extent = `${length}${owner ? `@${owner.entry}:${owner.cfa}` : ''}${isLiteral ? '' : `#${debuggee.buildId()}`}`;
  return { dataId: `${hex(address)}/${extent}/${label}`, description: label, canPersist: false };
}

/** Throws `InputError`. */
export function locateData(debuggee: Debuggee, id: string): Watched {
  const [, digits, length = WORD_BYTES, entry, cfa, build, label = id] = ADDRESS_ID.exec(id) ?? [];
  if (digits === undefined)
    return { ...watchedAnywhere(id, debuggee.debugger.target), label: id.replace(/^('[^']*')?::/, '') };
  if (build && build !== debuggee.buildId()) throw errors.earlierBuild(label);
  const owner = entry ? { entry: Number(entry), cfa: Number(cfa) } : undefined;
  return { address: integer(Number(digits), 'dataId', 0, 0xffffffff), length: Number(length), label, owner };
}
