export interface RegisterPath {
  readonly block: string;
  readonly register: string;
  readonly field?: string;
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
