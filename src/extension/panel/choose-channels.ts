import * as vscode from 'vscode';
import { DEFAULT_BOARD } from '../../boards';
import { analogPins, DEFAULT_PART, describedBlocks, interruptsOf, pinOf, signalOf } from '../../chip/parts';
import type { Channel } from '../../debugger/logic/model';
import { CORE_EXCEPTION_NAMES } from '../../cpu/exceptions/numbers';

/** Returns no channels if the user cancels. */
type Choose = () => Channel[] | Promise<Channel[]>;
type Item = vscode.QuickPickItem & { readonly choose?: Choose };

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
  const items = DEFAULT_PART.pins.map(({ name, functionName }) => ({ label: name, description: functionName }));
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

/** For each block of a kind, its name and then the pins of these signals. */
const buses = (kind: string, ...roles: string[]): string[][] =>
  describedBlocks(DEFAULT_PART, kind).map((block) => [
    block.name,
    ...roles.map((role) => pinOf(DEFAULT_PART, signalOf(block, role)).name),
  ]);

function items(): Item[] {
  const { display, card } = DEFAULT_BOARD.devices;
  const { cs, sck, mosi, miso } = card.pins;
  const exceptions = Object.values(CORE_EXCEPTION_NAMES).flatMap((name) => (name && name !== 'Reset' ? name : []));
  return [
    item('Variable…', 'a global or static number', askVariable),
    heading('Buses'),
    ...buses('uart', 'rx', 'tx').map(([name, rx, tx]) =>
      item(name, `${rx} and ${tx}`, () => [...uart(`${name} Tx`, tx), ...uart(`${name} Rx`, rx)]),
    ),
    ...buses('ssi', 'clock', 'fss', 'rx', 'tx').map(([name, clock, fss, rx, tx]) =>
      item(name, `${clock} to ${tx}${clock === display.pins.sck ? ', as to the display' : ''}`, () =>
        spi(clock, fss, { [`${name} Tx`]: tx, [`${name} Rx`]: rx }),
      ),
    ),
    item('SD card', `SSI0, selected by ${cs}`, () => spi(sck, cs, { 'To card': mosi, 'From card': miso }, 0)),
    ...buses('i2c', 'scl', 'sda').map(([name, scl, sda]) => item(name, `${scl} and ${sda}`, () => i2c(name, scl, sda))),
    item('UART on any pin…', undefined, askUart),
    item('SPI on any pins…', undefined, askSpi),
    item('I2C on any pins…', undefined, askI2c),
    heading('Voltages'),
    ...analogPins(DEFAULT_PART).map(({ name }) =>
      item(`Voltage on ${name}`, 'as a curve', () => [{ kind: 'pin', name, curve: true }]),
    ),
    heading('Pins'),
    ...DEFAULT_PART.pins.map(({ name, functionName }) => item(name, functionName, () => pins(name))),
    heading('Interrupts'),
    ...[...exceptions, ...Object.keys(interruptsOf(DEFAULT_PART))].map((name) =>
      item(name, 'interrupt', () => [{ kind: 'interrupt', name }]),
    ),
  ];
}

export async function chooseChannels(): Promise<Channel[]> {
  const chosen = await vscode.window.showQuickPick(items(), {
    title: 'Add to the Logic Analyser',
    placeHolder: 'A pin, a bus, an interrupt or a variable',
    matchOnDescription: true,
  });
  return (await chosen?.choose?.()) ?? [];
}
