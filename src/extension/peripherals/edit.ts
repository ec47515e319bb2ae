import * as vscode from 'vscode';
import { bitRange } from '../../engine';
import type { TrackedSession } from '../tracked-session';
import type { BlockReading } from './readings';
import { formatValue, isWritable, type ChipRow, valueOf } from './rows';

const NOTICE_MS = 4000;

type Write = (value: string) => Promise<void>;

/** The box stays open, showing the error, until the value is accepted. */
function askForValue(row: ChipRow, current: number, write: Write): Promise<void> {
  const { field } = row;
  const box = vscode.window.createInputBox();
  box.title = `Set ${row.name}${field ? ` [${bitRange(field)}]` : ''}`;
  box.ignoreFocusOut = true;
  box.value = formatValue(row, current);
  box.prompt = field?.access === 'w1c' ? 'A 1 clears it' : 'A number or a C expression, such as 0x70 or 1 << 4';
  box.onDidChangeValue(() => (box.validationMessage = undefined));
  box.onDidAccept(() =>
    write(box.value).then(
      () => box.hide(),
      (error: Error) => (box.validationMessage = error.message),
    ),
  );
  box.show();
  return new Promise((resolve) => box.onDidHide(() => resolve(box.dispose())));
}

export async function editRow(row: ChipRow, reading: readonly BlockReading[], session: TrackedSession): Promise<void> {
  const { block, register, field } = row;
  if (!register) return;
  if (!isWritable(row)) return void vscode.window.setStatusBarMessage(`${row.name} is read-only.`, NOTICE_MS);
  const write: Write = async (value) => {
    await session.request('lm3s/setRegister', {
      block: block.name,
      register: register.name,
      field: field?.name,
      value,
    });
    session.noteChange();
  };
  const current = valueOf(row, reading);
  const { values, width = 32, about } = field ?? {};
  if (!values) return askForValue(row, current, write);
  const items = Object.entries(values).map(([value, name]) => ({
    label: name,
    description: formatValue(row, Number(value)) + (Number(value) === current ? ' (current)' : ''),
    value,
  }));
  const other = items.length < 2 ** width ? [{ label: 'Other value...', value: undefined, alwaysShow: true }] : [];
  const options = { title: `Set ${row.name}`, placeHolder: about, matchOnDescription: true, ignoreFocusOut: true };
  const picked = await vscode.window.showQuickPick([...items, ...other], options);
  if (picked?.value !== undefined) await write(picked.value);
  else if (picked) await askForValue(row, current, write);
}
