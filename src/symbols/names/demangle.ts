export type Demangle = (name: string) => string;

/** The demangler recurses, so a damaged name must not be endless. */
const MAX_NAME_LENGTH = 4096;

/** C++ and Rust's older scheme, or Rust's own, at the start of a string or after the end of another. */
const MANGLED = /(^|\0)_(Z|R[CINMXY]\w*\d)/;

const THUNK = /^\{virtual override thunk\(\{.*?\}, (.*)\)\}$/;

export const mentionsMangledNames = (stringTable: Uint8Array | undefined): boolean =>
  MANGLED.test(new TextDecoder().decode(stringTable));

/** It is half a megabyte of WebAssembly, so programs in C never load it. */
export async function loadDemangler(): Promise<Demangle> {
  const { demangle_any } = await import('gecko-profiler-demangle');
  return (name) => {
    try {
      return MANGLED.test(name) && name.length <= MAX_NAME_LENGTH
        ? demangle_any(name).replace(THUNK, 'thunk to $1')
        : name;
    } catch {
      return name;
    }
  };
}
