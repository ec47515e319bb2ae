import { canonicalTypeName, type EnumType, type StructType, type Type } from '../../symbols';

/** Bounds the work on debug information whose types form a loop. */
const MAX_STEPS = 200;

/** As a C declaration spells it: `const char *(*)[4]`. */
export function typeName(type: Type): string {
  let steps = 0;
  const join = (left: string, right: string): string => (right === '' ? left : `${left} ${right}`);
  const group = (declarator: string): string =>
    /^(\*|&|[\w:]+::\*)/.test(declarator) ? `(${declarator})` : declarator;

  function spell(type: Type, declarator: string): string {
    if (++steps > MAX_STEPS) return '…';
    switch (type.kind) {
      case 'void':
        return join('void', declarator);
      case 'base':
        return join(canonicalTypeName(type.name), declarator);
      case 'typedef':
        return join(type.name, declarator);
      case 'struct':
      case 'enum':
        return join(taggedName(type), declarator);
      case 'pointer':
        return type.name ? join(type.name, declarator) : spell(type.target, `*${declarator}`);
      case 'reference':
        return spell(type.target, `${type.rvalue ? '&&' : '&'}${declarator}`);
      case 'memberPointer':
        return spell(type.target, `${spell(type.owner, '')}::*${declarator}`);
      case 'array':
        return spell(type.element, group(declarator) + type.dimensions.map((count) => `[${count ?? ''}]`).join(''));
      case 'function': {
        const parameters = [...type.parameters.map((each) => spell(each, '')), ...(type.variadic ? ['...'] : [])];
        return spell(type.returns, `${group(declarator)}(${parameters.join(', ') || 'void'})`);
      }
      case 'qualified': {
        if (qualifiesPointer(type.target)) return spell(type.target, join(type.qualifier, declarator));
        // GCC qualifies both an array and its elements.
        const rest = spell(type.target, declarator);
        const isOnElements = type.target.kind === 'array' && rest.includes(`*${type.qualifier}`);
        return isOnElements || rest.startsWith(`${type.qualifier} `) ? rest : `${type.qualifier} ${rest}`;
      }
    }
  }
  return spell(type, '');
}

function qualifiesPointer(type: Type): boolean {
  for (let steps = 0; type.kind === 'qualified' && steps < MAX_STEPS; steps++) type = type.target;
  return type.kind === 'pointer' || type.kind === 'reference';
}

function taggedName(type: StructType | EnumType): string {
  const keyword = type.kind === 'enum' ? 'enum' : type.keyword;
  if (type.name === undefined) return `${keyword} {...}`;
  return type.language === 'c++' || type.language === 'rust' ? type.name : `${keyword} ${type.name}`;
}
