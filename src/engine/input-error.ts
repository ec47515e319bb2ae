/** A mistake in what the user gave us. Its message is complete, and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Waits for all, so that one output that fails costs no other. Then it throws for all that failed. */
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
