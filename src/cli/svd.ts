import { InputError } from '../engine';
import { svdOf } from '../formats/svd';
import { checkWritable, resolvePath, writeOutputFile } from '../host/files';
import { Machine } from '../machine/machine';
import { readArguments } from './arguments';
import { STATUS } from './status';

/** It takes a file name because `>` in Windows PowerShell would turn the text into UTF-16. */
export async function svd(args: string[]): Promise<number> {
  const about = "Writes the chip's CMSIS-SVD to FILE, or to standard output.";
  const { operands } = readArguments(args, { synopsis: 'svd [FILE]', about, options: [] });
  if (operands.length > 1) throw new InputError(`svd writes one file, but ${operands.length} are named.`);
  const text = svdOf(new Machine());
  if (operands.length === 0) {
    process.stdout.write(text);
  } else {
    const [name] = operands;
    const file = resolvePath(process.cwd(), name);
    checkWritable(file, name);
    await writeOutputFile(file, name, text);
  }
  return STATUS.success;
}
