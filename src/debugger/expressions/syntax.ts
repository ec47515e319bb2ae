import type { QualifiedType } from '../../symbols';
import type { NumberLiteral } from './literals';

/** One step from a type to another that is made of it. */
export type Derivation =
  | { readonly kind: 'pointer' | 'reference' }
  | { readonly kind: 'qualified'; readonly qualifier: QualifiedType['qualifier'] }
  | { readonly kind: 'array'; readonly count: Node | undefined }
  | { readonly kind: 'function'; readonly parameters: readonly TypeSyntax[]; readonly variadic: boolean };

export interface TypeSyntax {
  /** Such as `unsigned long`, `struct node` or `uint8_t`; or the expression of a `typeof`. */
  readonly base: string | Node;
  /** In the order in which they apply to the base. */
  readonly derivations: readonly Derivation[];
}

export type Node =
  | ({ readonly kind: 'number' } & NumberLiteral)
  | { readonly kind: 'string'; readonly bytes: Uint8Array }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'member'; readonly object: Node; readonly name: string }
  | { readonly kind: 'index'; readonly array: Node; readonly index: Node }
  | { readonly kind: 'call' }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Node }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Node; readonly right: Node }
  | { readonly kind: 'conditional'; readonly condition: Node; readonly yes: Node; readonly no: Node }
  /** `operator` is that of a compound assignment. `x++` is `x += 1` that gives the old value. */
  | {
      readonly kind: 'assign';
      readonly operator: string | undefined;
      readonly target: Node;
      readonly source: Node;
      readonly givesOld: boolean;
    }
  | { readonly kind: 'cast'; readonly type: TypeSyntax; readonly operand: Node }
  | { readonly kind: 'sizeof' | 'alignof'; readonly type: TypeSyntax };
