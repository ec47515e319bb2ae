import { fieldMask, type RegisterSpec, type RegisterTable } from './register-table';

/** A stored register as its block sees it: `value`, and each field by name, all free of access rules. */
type RegisterView<R extends RegisterSpec> = { value: number } & { -readonly [F in keyof R['fields']]: number };
export type RegisterViews<T extends RegisterTable> = { readonly [N in keyof T]: RegisterView<T[N]> };

interface View {
  words: Uint32Array;
  position: number;
}

const prototypes = new WeakMap<RegisterSpec, object>();
const accessors = new Map<number, PropertyDescriptor>();

export function viewOf(spec: RegisterSpec, words: Uint32Array, position: number): object {
  const view = Object.create(prototypeFor(spec)) as View;
  view.words = words;
  view.position = position;
  return view;
}

function prototypeFor(spec: RegisterSpec): object {
  let prototype = prototypes.get(spec);
  if (prototype) return prototype;
  prototype = Object.defineProperty(Object.create(null) as object, 'value', accessorFor(-1));
  for (const name in spec.fields) Object.defineProperty(prototype, name, accessorFor(fieldMask(spec.fields[name])));
  prototypes.set(spec, prototype);
  return prototype;
}

function accessorFor(mask: number): PropertyDescriptor {
  let accessor = accessors.get(mask);
  if (accessor) return accessor;
  const lsb = 31 - Math.clz32(mask & -mask);
  accessor = {
    get(this: View): number {
      return (this.words[this.position] & mask) >>> lsb;
    },
    set(this: View, value: number): void {
      this.words[this.position] = (this.words[this.position] & ~mask) | ((value << lsb) & mask);
    },
  };
  accessors.set(mask, accessor);
  return accessor;
}
