import * as vscode from 'vscode';
import type { FieldInfo } from '../../adapter/views/protocol';
import { hex } from '../../engine/format';
import { fieldMask, fieldValue } from '../../engine/register-table';
import { CHANGED, DIMMED } from '../views/decorations';
import type { Readings } from './readings';
import { addressOf, bitRange, formatValue, isCore, isReadable, isWritable, type Row, valueOf, widthOf } from './rows';

export interface Marks {
  readonly isPinned: boolean;
  readonly isWatched: boolean;
  readonly isExpanded: boolean;
}

const ACCESS: Record<FieldInfo['access'], string> = {
  rw: 'read and write',
  ro: 'read-only',
  wo: 'write-only',
  w1c: 'write 1 to clear',
  w1s: 'write 1 to set',
};

const icon = (id: string, colour: string): vscode.ThemeIcon => new vscode.ThemeIcon(id, new vscode.ThemeColor(colour));

function blockItem(row: Row, readings: Readings, { isExpanded }: Marks): vscode.TreeItem {
  const { name, blockIndex } = row;
  const colour = isCore(row) ? 'symbolIcon.methodForeground' : 'symbolIcon.fieldForeground';
  const { isClocked, summary } = readings.blocks[blockIndex];
  const description = isClocked ? summary : 'not clocked';
  return {
    label: name,
    description,
    iconPath: isClocked ? icon('chip', colour) : icon('circle-slash', 'disabledForeground'),
    // An open block shows its changes itself, and redrawing it would redraw all its rows.
    resourceUri: !isClocked ? DIMMED : !isExpanded && readings.hasChanged(blockIndex) ? CHANGED : undefined,
    accessibilityInformation: { label: `${name}, ${description}` },
  };
}

function valueItem(row: Row, readings: Readings, { isPinned, isWatched }: Marks): vscode.TreeItem {
  const { field, register, parent } = row;
  const name = parent ? row.name.slice(parent.name.length + 1) : row.name;
  const value = valueOf(row, readings);
  const meaning = field?.values?.[value];
  const label = isReadable(row) ? `${name} = ${formatValue(row, value)}${meaning ? ` (${meaning})` : ''}` : name;
  const changed = (readings.changedBits(row.blockIndex, row.registerIndex) & (field ? fieldMask(field) : -1)) !== 0;
  const about = (isReadable(row) ? '' : 'write-only · ') + (field ?? register)?.about;
  return {
    label: { label, highlights: changed && isReadable(row) ? [[name.length + 3, label.length]] : [] },
    description: about,
    iconPath: isWatched
      ? icon('debug-breakpoint-data', 'debugIcon.breakpointForeground')
      : isPinned && !parent
        ? new vscode.ThemeIcon('pinned')
        : undefined,
    accessibilityInformation: { label: `${label}${changed ? ', changed' : ''}, ${about}` },
  };
}

export function treeItem(row: Row, readings: Readings, marks: Marks): vscode.TreeItem {
  const { Collapsed, None } = vscode.TreeItemCollapsibleState;
  const traits = [
    addressOf(row) !== undefined && 'addressed',
    isWritable(row) && 'editable',
    row.register && (marks.isPinned ? 'pinned' : 'unpinned'),
    isReadable(row) && (marks.isWatched ? 'watched' : 'unwatched'),
  ];
  return {
    ...(row.register ? valueItem(row, readings, marks) : blockItem(row, readings, marks)),
    id: row.id,
    collapsibleState: row.children.length > 0 ? Collapsed : None,
    contextValue: traits.filter(Boolean).join(' '),
  };
}

function binary(value: number, width: number): string {
  return value
    .toString(2)
    .padStart(width, '0')
    .replace(/\B(?=(\d{4})+$)/g, ' ');
}

export function tooltip(row: Row, readings: Readings): vscode.MarkdownString {
  const { block, register, field } = row;
  const { isClocked, summary } = readings.blocks[row.blockIndex];
  const address = addressOf(row);
  const text = new vscode.MarkdownString();
  const paragraph = (words: string): unknown => text.appendMarkdown('\n\n').appendText(words);
  const place = field
    ? `bit${field.width > 1 ? 's' : ''} ${bitRange(field)}`
    : address !== undefined && `\`${hex(address)}\``;
  text.appendMarkdown([`**${row.name}**`, place, field && ACCESS[field.access]].filter(Boolean).join(' · '));
  paragraph((field ?? register ?? block).about);
  if (!isClocked) paragraph(`${block.name} has no clock${block.gate ? `. Set ${block.gate} before using it` : ''}.`);
  else if (!register) paragraph(summary);
  if (register && isReadable(row)) {
    const value = valueOf(row, readings);
    const reset = formatValue(row, field ? fieldValue(field, register.reset) : register.reset);
    const lines = [`Decimal  ${value}`, `Binary   ${binary(value, widthOf(row))}`, `Reset    ${reset}`];
    text.appendCodeblock(lines.slice(field?.width === 1 ? 2 : 0).join('\n'), 'text');
  }
  for (const [value, name] of Object.entries(field?.values ?? {})) {
    text.appendMarkdown(`\n- \`${formatValue(row, Number(value))}\` `).appendText(name);
  }
  return text;
}
