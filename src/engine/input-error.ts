/** A mistake in what the user gave us. Its message is complete, and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export const isWholeIn = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

/** Returns an `InputError` instead of throwing it. */
export function caught<T>(action: () => T): T | InputError {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Runs every action of every stage even if some fail, and then throws one error for all the failures. */
export async function attemptAll(...stages: (() => unknown)[][]): Promise<void> {
  const errors: Error[] = [];
  for (const stage of stages) {
    const results = await Promise.allSettled(stage.map(async (action) => action()));
    errors.push(...results.flatMap((result) => (result.status === 'rejected' ? [result.reason as Error] : [])));
  }
  if (errors.length === 0) return;
  const bug = errors.find((error) => !(error instanceof InputError));
  throw bug ?? (errors.length === 1 ? errors[0] : new InputError(errors.map(({ message }) => message).join('\n')));
}

export function checkFileSize(name: string, size: number, limit: number): void {
  if (size <= limit) return;
  throw new InputError(`${name} is too large: it has ${size} bytes, and the limit is ${limit >> 20} MB.`);
}
