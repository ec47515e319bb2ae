/** A register, or one of its fields. */
export interface RegisterPath {
  readonly block: string;
  readonly register: string;
  readonly field?: string | undefined;
}

export const pathName = ({ block, register, field }: RegisterPath): string =>
  `${block}.${register}${field === undefined ? '' : `.${field}`}`;

/** The name of the function breakpoint that stops when the register or field with this `pathName` changes. */
export const changeBreakpointName = (name: string): string => `${name} changes`;

/** What such a breakpoint watches. Nothing for the name of a function. */
export function watchedPath(breakpointName: string): RegisterPath | undefined {
  const [, block, register, field] = /^([^\s.]+)\.([^\s.]+)(?:\.(\S+))?\s+changes$/i.exec(breakpointName.trim()) ?? [];
  return block === undefined ? undefined : { block, register, field };
}
