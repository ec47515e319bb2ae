import type { RegisterHooks } from '../engine';

interface Register {
  value: number;
}

/** For a register in which a 1 clears the raw interrupt flag. */
export const clearing = (raw: Register, cleared: () => void): RegisterHooks => ({
  write: (written) => {
    raw.value &= ~written;
    cleared();
  },
});

/** For such a register that also reads as the masked status. */
export function statusAndClear(raw: Register, mask: Register, cleared: () => void): RegisterHooks {
  return { value: () => raw.value & mask.value, ...clearing(raw, cleared) };
}
