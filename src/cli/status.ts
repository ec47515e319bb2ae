/** Exit statuses, other than the firmware's own. */
export const STATUS = { success: 0, failedExpect: 1, badInput: 2, lockup: 3, internalError: 70 } as const;

export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}
