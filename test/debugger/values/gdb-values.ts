import { spawnSync } from 'node:child_process';
import { children, describe, numberOf, variableValue, type Value } from '../../../src/debugger/values';
import { isScalar, referent } from '../../../src/debugger/values/scalars';
import { InputError } from '../../../src/engine/input-error';
import { concrete } from '../../../src/symbols/types/types';
import { imagePath, openTarget } from './elf-target';

/** What GDB makes of each expression, read from the image alone: its size and its number, or an error. */
function askGdb(image: string, expressions: string[], language: string) {
  const commands = expressions.flatMap((text) => [
    'echo \\n@@',
    `output sizeof(${text})`,
    'echo |',
    `output (${text}) + 0`,
  ]);
  const options = [
    '-nx',
    '-batch',
    ...[`set language ${language}`, ...commands].flatMap((command) => ['-ex', command]),
  ];
  const { stdout, error } = spawnSync('gdb-multiarch', [...options, imagePath(image)], { encoding: 'utf8' });
  if (error) throw error;
  return stdout.split('\n@@').slice(1);
}

function sameNumber(answer: string, ours: bigint | number, size: number) {
  if (typeof ours === 'bigint') return BigInt(/(?:^|\) )(0x[\da-f]+|-?\d+)/.exec(answer)?.[1] ?? ours + 1n) === ours;
  const theirs = /nan/.test(answer) ? NaN : Number(answer.replace('inf', 'Infinity'));
  return answer !== '' && Object.is((size === 4 ? Math.fround(theirs) : theirs) + 0, ours + 0);
}

/** The expressions whose size or number differs from GDB's. One that both refuse is no difference. */
export function differencesFromGdb(image: string, cases: [text: string, value: () => Value][], language = 'c') {
  const answers = askGdb(
    image,
    cases.map(([text]) => text),
    language,
  );
  let refused = 0;
  const differences = cases.flatMap(([text, compute], i) => {
    const [size, answer] = answers[i].trim().split('|');
    try {
      const value = referent(compute());
      const sameSize = value.width !== undefined || Number(size) === describe(value).size;
      if (sameSize && sameNumber(answer, numberOf(value), Number(size))) return [];
      return [`${text}: ${describe(value).size}|${numberOf(value)}, but GDB has ${answers[i]}`];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused++;
      return answer === '' ? [] : [`${text}: ${error.message} GDB has ${answers[i]}`];
    }
  });
  return { differences, refused };
}

/** Every number within an image's globals, to the first few elements of each array, with its expression. */
export async function leavesOfGlobals(image: string) {
  const { target, context } = await openTarget(image);
  const leaves: [string, () => Value][] = [];
  const visit = (value: Value, depth: number) => {
    const { address } = describe(value);
    if (address === undefined || !target.read(address, 1)) return;
    const { type } = referent(value);
    // GDB cannot add 0 to every kind of pointer.
    const cast = { pointer: '(unsigned)', memberPointer: '*(unsigned *)&' }[concrete(type).kind as string] ?? '';
    if (isScalar(type)) leaves.push([`${cast}(${value.evaluateName})`, () => value]);
    for (const child of depth < 4 ? children(value, { count: 8 }) : []) visit(child.value, depth + 1);
  };
  for (const variable of target.symbols.globals()) visit(variableValue(variable, context), 0);
  return leaves;
}
