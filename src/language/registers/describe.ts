import type { BlockState, FieldInfo, RegisterInfo } from '../../debugger/registers/register-catalogue';
import { ACCESS_NAMES, bitRange, describeBits, fieldMask, fieldValue, hex } from '../../engine';
import type { LiveValues } from '../protocol';
import { paragraphs, plain } from '../text';
import type { Subject } from './lookup';

const ACCESS_NOTES = { ...ACCESS_NAMES, rw: '' };

const code = (text: string | number): string => `\`${text}\``;
const isReadable = ({ fields }: RegisterInfo): boolean => fields.some(({ access }) => access !== 'wo');

/** A hover is narrow. It is the description that should wrap, unless the value's own name is long. */
const unbroken = (cell: string): string => (cell.length > 20 ? cell : cell.replaceAll(' ', '&nbsp;'));

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  // A hover's tables have no padding of their own.
  const row = (cells: readonly string[]): string => `| ${cells.join('&nbsp;&nbsp; | ')} |`;
  return [row(headings), `|${' :-- |'.repeat(headings.length)}`, ...rows.map(row)].join('\n');
}

function valueText({ width, values }: FieldInfo, value: number): string {
  const meaning = values?.[value];
  return code(width < 8 ? value : hex(value, Math.ceil(width / 4))) + (meaning ? ` ${plain(meaning)}` : '');
}

const valueIn = (field: FieldInfo, word: number): string =>
  field.access === 'wo' ? '' : valueText(field, fieldValue(field, word));

function fieldTable({ fields, reset }: RegisterInfo, word: number | undefined): string {
  // If all fields have the same access, the heading shows it.
  const isMixed = fields.some(({ access }) => access !== fields[0].access);
  const rows = fields.map((field) => [
    bitRange(field),
    `**${plain(field.name)}**`,
    unbroken(valueIn(field, word ?? reset)),
    plain(field.about) + (isMixed && field.access !== 'rw' ? ` *(${ACCESS_NOTES[field.access]})*` : ''),
  ]);
  return table(['Bits', 'Field', word === undefined ? 'Reset' : 'Now', 'Meaning'], rows);
}

function heading({ block, register, field, kind }: Subject): string {
  const name = [kind ?? block.name, register?.name, field?.name].filter(Boolean).join('.');
  const offset = register?.offset ?? 0;
  const place = kind ? `offset ${code(hex(offset, 3))}` : block.base !== undefined && code(hex(block.base + offset));
  const accesses = new Set((field ? [field] : (register?.fields ?? [])).map(({ access }) => ACCESS_NOTES[access]));
  const where = field ? `${describeBits(field)}, mask ${code(hex(fieldMask(field)))}` : place;
  return [`**${plain(name)}**`, where, accesses.size === 1 && [...accesses][0]].filter(Boolean).join(' · ');
}

function gateText({ block, kind }: Subject, state: BlockState | undefined): string | undefined {
  if (state?.isClocked === false) return `**${block.name} has no clock.** ${block.gate ? `Set ${block.gate}.` : ''}`;
  if (state) return state.summary && `${block.name}: ${plain(state.summary)}`;
  return block.gate && !kind ? `${block.name} is clocked by ${block.gate}.` : undefined;
}

/** Markdown about a block, a register or a field, with its present value if firmware is being debugged. */
export function describeSubject(subject: Subject, live?: LiveValues | null): string {
  const { block, register, field, note } = subject;
  const state = subject.kind ? undefined : live?.blocks[subject.index];
  const intro = paragraphs(heading(subject), plain((field ?? register ?? block).about), note && plain(note));
  const gate = gateText(subject, state);
  if (!register) return paragraphs(intro, gate);
  const word = isReadable(register) ? state?.values[block.registers.indexOf(register)] : undefined;
  const show = (value: number): string => (field ? valueIn(field, value) : code(hex(value)));
  const now = word === undefined ? '' : `Now${live?.session ? ` in ${plain(live.session)}` : ''}: ${show(word)} · `;
  const values = isReadable(register) && field?.access !== 'wo' && `${now}Reset: ${show(register.reset)}`;
  const details = field
    ? Object.keys(field.values ?? {})
        .map((value) => `- ${valueText(field, Number(value))}`)
        .join('\n')
    : register.fields.length > 0 && fieldTable(register, word);
  return paragraphs(intro, values, details, gate);
}
