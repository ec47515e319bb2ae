import * as vscode from 'vscode';
import type { Channel } from '../../debugger/logic/model';
import { INTERRUPTS } from '../../chip/interrupts';
import { PIN_DESCRIPTIONS } from '../../chip/pins/pins';
import { CORE_EXCEPTION_NAMES } from '../../cpu/exceptions/numbers';

/** It gives nothing if the user thinks better of it. */
type Choose = () => Channel[] | Promise<Channel[]>;
type Item = vscode.QuickPickItem & { readonly choose?: Choose };

/** The ADC's inputs, and the comparator's. */
const ANALOG_PINS = ['ADC0', 'ADC1', 'ADC2', 'ADC3', 'PB4', 'PB6'];

const pins = (...names: string[]): Channel[] => names.map((name) => ({ kind: 'pin', name }));
const heading = (label: string): Item => ({ label, kind: vscode.QuickPickItemKind.Separator });

const uart = (name: string, pin: string, baud?: number): Channel[] => [...pins(pin), { kind: 'uart', name, pin, baud }];
const i2c = (name: string, scl: string, sda: string): Channel[] => [...pins(scl, sda), { kind: 'i2c', name, scl, sda }];

function spi(clock: string, select: string | undefined, lines: Record<string, string>, mode?: number): Channel[] {
  return [
    ...pins(...(select ? [select] : []), clock),
    ...Object.entries(lines).flatMap(([name, data]): Channel[] => [
      ...pins(data),
      { kind: 'spi', name, clock, data, select, mode },
    ]),
  ];
}

async function askPin(title: string, ...more: string[]): Promise<string | undefined> {
  const items = PIN_DESCRIPTIONS.map(({ name, functionName }) => ({ label: name, description: functionName }));
  const choices = [...more.map((label) => ({ label })), ...items];
  return (await vscode.window.showQuickPick(choices, { title, matchOnDescription: true }))?.label;
}

async function askVariable(): Promise<Channel[]> {
  const given = await vscode.window.showInputBox({
    title: 'Trace a Variable',
    prompt: 'A global or static number, such as ticks, queue.length or samples[3]',
    validateInput: (text) => (text.length > 200 ? 'That is too long.' : undefined),
  });
  return given?.trim() ? [{ kind: 'variable', name: given.trim() }] : [];
}

async function askUart(): Promise<Channel[]> {
  const pin = await askPin('UART: the Pin');
  if (!pin) return [];
  const baud = await vscode.window.showInputBox({
    title: 'UART: the Baud Rate',
    value: '9600',
    validateInput: (text) => (/^[1-9]\d{0,7}$/.test(text) ? undefined : 'Give a whole number, such as 9600.'),
  });
  return baud ? uart(`UART ${pin} ${baud}`, pin, Number(baud)) : [];
}

async function askSpi(): Promise<Channel[]> {
  const clock = await askPin('SPI: the Clock');
  const data = clock && (await askPin('SPI: the Data'));
  const select = data && (await askPin('SPI: the Select Line, Active Low', 'None'));
  if (!clock || !data || !select) return [];
  const modes = [0, 1, 2, 3].map((mode) => ({
    label: `Mode ${mode}`,
    description: `the clock idles ${mode & 2 ? 'high' : 'low'}, and its ${mode & 1 ? 'second' : 'first'} edge captures`,
    mode,
  }));
  const chosen = await vscode.window.showQuickPick(modes, { title: 'SPI: the Mode' });
  return chosen ? spi(clock, select === 'None' ? undefined : select, { [`SPI ${data}`]: data }, chosen.mode) : [];
}

async function askI2c(): Promise<Channel[]> {
  const scl = await askPin('I2C: the Clock');
  const sda = scl && (await askPin('I2C: the Data'));
  return scl && sda ? i2c(`I2C ${sda}`, scl, sda) : [];
}

const item = (label: string, description: string | undefined, choose: Choose): Item => ({ label, description, choose });

function items(): Item[] {
  const exceptions = Object.values(CORE_EXCEPTION_NAMES).flatMap((name) => (name && name !== 'Reset' ? name : []));
  return [
    item('Variable…', 'a global or static number', askVariable),
    heading('Buses'),
    item('UART0', 'PA0 and PA1', () => [...uart('UART0 Tx', 'PA1'), ...uart('UART0 Rx', 'PA0')]),
    item('UART1', 'PD2 and PD3', () => [...uart('UART1 Tx', 'PD3'), ...uart('UART1 Rx', 'PD2')]),
    item('SSI0', 'PA2 to PA5, as to the display', () => spi('PA2', 'PA3', { 'SSI0 Tx': 'PA5', 'SSI0 Rx': 'PA4' })),
    item('SD card', 'SSI0, selected by PG0', () => spi('PA2', 'PG0', { 'To card': 'PA5', 'From card': 'PA4' }, 0)),
    item('I2C0', 'PB2 and PB3', () => i2c('I2C0', 'PB2', 'PB3')),
    item('UART on any pin…', undefined, askUart),
    item('SPI on any pins…', undefined, askSpi),
    item('I2C on any pins…', undefined, askI2c),
    heading('Voltages'),
    ...ANALOG_PINS.map((name) => item(`Voltage on ${name}`, 'as a curve', () => [{ kind: 'pin', name, curve: true }])),
    heading('Pins'),
    ...PIN_DESCRIPTIONS.map(({ name, functionName }) => item(name, functionName, () => pins(name))),
    heading('Interrupts'),
    ...[...exceptions, ...Object.keys(INTERRUPTS)].map((name) =>
      item(name, 'interrupt', () => [{ kind: 'interrupt', name }]),
    ),
  ];
}

/** Asks what to add to the logic analyser. */
export async function chooseChannels(): Promise<Channel[]> {
  const chosen = await vscode.window.showQuickPick(items(), {
    title: 'Add to the Logic Analyser',
    placeHolder: 'A pin, a bus, an interrupt or a variable',
    matchOnDescription: true,
  });
  return (await chosen?.choose?.()) ?? [];
}
