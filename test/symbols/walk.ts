import type { Symbols } from '../../src/symbols/model';
import { sizeOf, type Peekable, type Type, type Variable } from '../../src/symbols/types/types';
import { frameAt, labelledMachine } from './open';

/** Asks for everything that a debugger could. Returns how many variables had a location. */
export function walkEverything(symbols: Symbols, code: Peekable): number {
  const { registers, memory } = labelledMachine(code);
  const seen = new Set<Type>();
  let located = 0;

  function visitType(type: Type) {
    if (seen.has(type)) return;
    seen.add(type);
    sizeOf(type);
    if ('target' in type) visitType(type.target);
    if (type.kind === 'array') visitType(type.element);
    if (type.kind !== 'struct') return;
    for (const part of [...type.members, ...type.bases]) visitType(part.type);
    for (const base of type.bases) base.offsetIn(0x20000000, memory);
    for (const member of type.staticMembers) visitVariable(member, 0);
  }

  function visitVariable(variable: Variable, pc: number) {
    const frame = frameAt(pc, registers, {
      ...memory,
      cfa: registers[13],
      caller: () => frameAt(pc + 1, registers, memory),
    });
    visitType(variable.typeIn(frame));
    if (variable.locate(frame).kind !== 'optimisedOut') located++;
  }

  for (const pc of new Set(symbols.lineRows().map(({ start }) => start))) {
    symbols.unwind(pc, registers, memory);
    symbols.mappingAt(pc);
    symbols.tailCalls(pc, frameAt(pc - 1, registers, memory));
    for (const frame of symbols.framesAt(pc)) {
      visitType(frame.function.type);
      for (const { variables } of frame.scopes) for (const variable of variables) visitVariable(variable, pc);
    }
  }
  for (const file of symbols.sourceFiles())
    for (const line of symbols.breakableLines(file)) symbols.locateLine(file, line);
  for (const name of symbols.names('function')) symbols.locateFunction(name);
  for (const name of symbols.names('enumerator')) symbols.findEnumerator(name);
  for (const name of symbols.names('type')) visitType(symbols.findType(name) ?? { kind: 'void' });
  for (const name of symbols.names('variable')) symbols.findVariable(name, 0x40);
  for (const variable of [...symbols.globals(), ...symbols.functions().flatMap(({ unit }) => unit.statics)])
    visitVariable(variable, 0);
  symbols.findMacro('NO_SUCH_MACRO');
  symbols.staticData();
  return located;
}
