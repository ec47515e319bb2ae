import type { FieldInfo } from './register-catalogue';

export interface RegisterPath {
  readonly block: string;
  readonly register: string;
  readonly field?: string | undefined;
}

export const pathName = ({ block, register, field }: RegisterPath): string =>
  `${block}.${register}${field === undefined ? '' : `.${field}`}`;

/** The name of the function breakpoint that stops when the register or field with this `pathName` changes. */
export const changeBreakpointName = (name: string): string => `${name} changes`;

/** The register that a breakpoint of this name watches. Undefined for a function's name. */
export function watchedPath(breakpointName: string): RegisterPath | undefined {
  const [, block, register, field] = /^([^\s.]+)\.([^\s.]+)(?:\.(\S+))?\s+changes$/i.exec(breakpointName.trim()) ?? [];
  return block === undefined ? undefined : { block, register, field };
}

export const bitRange = ({ lsb, width }: FieldInfo): string => (width > 1 ? `${lsb + width - 1}:${lsb}` : `${lsb}`);
export const describeBits = (field: FieldInfo): string => `bit${field.width > 1 ? 's' : ''} ${bitRange(field)}`;

export const ACCESS_NAMES: Record<FieldInfo['access'], string> = {
  rw: 'read and write',
  ro: 'read-only',
  wo: 'write-only',
  w1c: 'write 1 to clear',
  w1s: 'write 1 to set',
};
