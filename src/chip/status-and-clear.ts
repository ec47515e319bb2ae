import type { RegisterHooks } from '../engine/register-block';

/** For a register that reads as the masked interrupt status, and in which a 1 clears the raw flag. */
export function statusAndClear(
  raw: { value: number },
  mask: { readonly value: number },
  cleared: () => void,
): RegisterHooks {
  return {
    value: () => raw.value & mask.value,
    write: (written) => {
      raw.value &= ~written;
      cleared();
    },
  };
}
