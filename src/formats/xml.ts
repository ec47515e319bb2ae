/** Markup that `element` has made. Any plain string is text, and gets escaped. */
export interface Markup {
  readonly lines: readonly string[];
}

type Attributes = Readonly<Record<string, string | number>>;

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** XML cannot hold these in any form. */
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escape(text: string | number): string {
  return String(text)
    .replace(/[&<>"]/g, (character) => ENTITIES[character])
    .replace(FORBIDDEN, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function element(
  name: string,
  content: string | number | readonly (Markup | false | undefined)[],
  attributes: Attributes = {},
): Markup {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escape(value).replaceAll('\n', '&#10;')}"`,
  );
  const start = `<${name}${pairs.join('')}>`;
  if (typeof content !== 'object') return { lines: [`${start}${escape(content)}</${name}>`] };
  const inner = content.flatMap((child) => (child ? child.lines : [])).map((line) => `  ${line}`);
  return { lines: [start, ...inner, `</${name}>`] };
}

export const xmlDocument = (root: Markup): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n${root.lines.join('\n')}\n`;
