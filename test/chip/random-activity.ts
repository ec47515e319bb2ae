import { DEFAULT_PART } from '../../src/chip/parts';
import { BUTTON_NAMES } from '../../src/boards';
import { fieldMask, shownOffset } from '../../src/engine/register-table';
import { sine, steady } from '../../src/engine/waveform';
import { idleChip } from '../support/machine';
import { seededRandom } from '../support/random';

export const BLOCKS = idleChip().chip.blocks.filter(({ name }) => name !== 'PHY');

const PORT_PINS = DEFAULT_PART.pins.filter(({ name }) => /^P[A-G]\d$/.test(name));
const PAD_REGISTERS = ['AFSEL', 'DEN', 'ODR', 'PUR', 'PDR', 'DIR', 'DATA'];
const SENSE_REGISTERS = ['IS', 'IBE', 'IEV', 'IM', 'ICR'];
/** These leave the SD card in the middle of a long read, so that it has something to say to every byte. */
const SD_COMMANDS = [0, 1, 1, 18].map((index) => [0x40 | index, 0, 0, 0, 0, 0x95, 0xff, 0xff]);

/**
 * What chance would seldom find: a block's signals, the writes that set it to work, the register that gives it more
 * work, and what the board can send it. A block that is not here still gets random writes, and random pins.
 */
// prettier-ignore
function recipeOf(name, { below, pick, word }) {
  const unit = Number(name.at(-1));
  const bytes = () => Array.from({ length: 1 + below(3) }, () => below(256));
  const generator = (n) => ({
    [`PWM${n}LOAD`]: below(40), [`PWM${n}CMPA`]: below(20), [`PWM${n}CMPB`]: below(20),
    [`PWM${n}GENA`]: word(), [`PWM${n}GENB`]: word(), [`PWM${n}CTL`]: 1 | below(8),
  });
  switch (name.replace(/\d$/, '')) {
    case 'PWM': return {
      signals: /^PWM|Fault/,
      start: () => ({ ...generator(0), ...generator(1), ...generator(2), PWMENABLE: 0x3f }),
    };
    case 'TIMER': return {
      signals: /^CCP/,
      start: () => ({
        GPTMCFG: 4, GPTMTAMR: pick([10, 10, 10, 7, 3]), GPTMTBMR: pick([10, 10, 10, 7, 3]), GPTMTAILR: below(40),
        GPTMTBILR: below(40), GPTMTAMATCHR: below(20), GPTMTBMATCHR: below(20), GPTMCTL: 0x101 | word(),
      }),
    };
    case 'SSI': return {
      signals: /^SSI|CCP1/,
      pins: ['PA7', 'PG0'],
      start: () => ({
        SSICPSR: pick([2, 2, 4, 6]), SSICR0: pick([7, 7, 0xc7, 0xc7, below(0x200)]), SSICR1: pick([2, 2, 2, 2, 3, 6]),
      }),
      work: () => bytes().map((byte) => ['SSIDR', byte]),
      stimulus: () => pick([
        { kind: 'spi', transfer: { words: bytes(), hertz: pick([1e6, 2.3e6]), mode: below(4) } },
        { kind: 'card', card: pick([0, 0, null]) },
      ]),
    };
    case 'UART': return {
      signals: new RegExp(`^U${unit}`),
      start: () => ({ UARTIBRD: 1, UARTLCRH: pick([0x60, 0x70]), UARTCTL: 0x301 }),
      work: () => bytes().map((byte) => ['UARTDR', byte]),
      stimulus: () => ({ kind: 'uart', uart: unit, bytes: bytes() }),
    };
    case 'I2C': return {
      signals: /^I2C/,
      start: () => ({ I2CMCR: 0x30, I2CMTPR: 1, I2CSOAR: 0x21, I2CSCSR: 1, I2CMSA: 0x90 | below(2) }),
      work: () => [['I2CMCS', pick([7, 3, 1, 5])]],
      stimulus: () => ({ kind: 'i2c', transfer: { address: pick([0x21, 0x48]), write: bytes(), hertz: 4e5 } }),
    };
    case 'CAN': return {
      signals: /^CAN/,
      start: () => ({ CANCTL: 0x0e, CANIF1ARB2: 0xa000 | below(0x2000), CANIF1MCTL: 0x181, CANIF1CMSK: 0xb3 }),
      work: () => [['CANIF1CRQ', 1]],
      stimulus: () => ({ kind: 'can', frame: { id: below(0x800), extended: false, remote: false, dlc: 0, data: [] } }),
    };
    case 'QEI': return {
      signals: new RegExp(`^(Ph.|IDX)${unit}`),
      start: () => ({ QEIMAXPOS: 99, QEILOAD: below(200), QEICTL: 1 | word() }),
      stimulus: () => ({ kind: 'turn', encoder: unit, counts: 1 + below(9), duration: 2e4 }),
    };
    case 'COMP': return { signals: /^C0o/, pins: ['PB4', 'PB6'] };
    case 'ADC': return { pins: ['PB4', 'ADC0'], start: () => ({ ADCEMUX: word(), ADCSSCTL0: 6, ADCACTSS: 15 }) };
    case 'WDT': return { start: () => ({ WDTLOAD: below(2000), WDTCTL: 3 }) };
    case 'MAC': return { signals: /^LED/ };
    default: return { pins: PORT_PINS.map((pin) => pin.name).filter((pin) => name === `GPIO${pin[1]}`) };
  }
}

/**
 * A seed's machine options, and what is done to that machine, as plain data. It dwells on a few blocks and their pins,
 * since it takes several steps on one pin to get anywhere. Successive seeds go through all the blocks.
 */
export function randomActivity(seed) {
  const random = seededRandom(Math.imul(seed, 0x2545f491));
  const { below, pick, chance, word } = random;
  const some = (count, make) => Array.from({ length: count }, make);
  const named = (name) => BLOCKS.find((block) => block.name === name);
  const options = { board: pick(['bare', 'ek-lm3s8962']), lenient: chance(0.2) };
  // These three leave out edges while nobody watches.
  const chosen = new Set([BLOCKS[seed % BLOCKS.length], ...some(2, () => named(pick(['PWM', 'TIMER0', 'SSI0'])))]);
  const blocks = [...chosen].map((block) => ({ block, ...recipeOf(block.name, random) }));
  const signals = ({ signals }) => PORT_PINS.filter((pin) => signals?.test(pin.functionName)).map(({ name }) => name);
  const allPins = [...blocks.flatMap((each) => [...signals(each), ...(each.pins ?? [])]), pick(PORT_PINS).name];
  const favourites = some(3, () => pick(allPins));
  const anyPin = () => pick(chance(0.7) ? favourites : allPins);
  const portPin = () => [anyPin(), pick(PORT_PINS).name].find((pin) => pin.startsWith('P'));

  const writes = (block, values) => values.map(([register, value]) => ['write', `${block.name}.${register}`, value]);
  const setBit = (register, bit, on) => ['modify', register, 1 << bit, on ? -1 : 0];
  const pinBit = ([, port, bit], register, on) => setBit(`GPIO${port}.GPIO${register}`, Number(bit), on);
  const gateBit = (kind, { gate }, on) => (gate ? [setBit(`SYSCTL.${kind}${gate.register}`, gate.bit, on)] : []);
  const gated = () => (chance(0.6) ? pick(blocks).block : named(`GPIO${portPin()[1]}`));
  const start = (each) => [
    ...gateBit('RCGC', each.block, true),
    ...writes(each.block, Object.entries(each.start?.() ?? {})),
    ...signals(each).flatMap((pin) => (chance(0.85) ? [pinBit(pin, 'AFSEL', true), pinBit(pin, 'DEN', true)] : [])),
  ];
  const startAll = () => [['write', 'SYSCTL.RCGC2', 0x5000007f], ...blocks.flatMap(start)];
  const makeOutput = (pin) =>
    Object.entries({ AFSEL: false, DIR: true, DEN: true, DATA: chance(0.4) }).map((setting) => pinBit(pin, ...setting));
  const readCard = () => [
    ...['PA2', 'PA4', 'PA5'].flatMap((pin) => [pinBit(pin, 'AFSEL', true), pinBit(pin, 'DEN', true)]),
    ...['DIR', 'DEN'].map((register) => pinBit('PG0', register, true)),
    ...writes(named('SSI0'), Object.entries({ SSICPSR: pick([2, 4, 6]), SSICR0: pick([7, 0xc7]), SSICR1: 2 })),
    ...SD_COMMANDS.flatMap((bytes) => [...bytes.map((byte) => ['write', 'SSI0.SSIDR', byte]), ['wait', 600]]),
  ];
  const wait = () => ['wait', below(pick([4, 30, 30, 200, 200, 1500]))];
  const fieldValue = ({ width, lsb }) => (width > 4 && chance(0.9) ? below(40) : word()) << lsb;
  const anyRegister = () => {
    const { block } = pick(blocks);
    const [name, spec] = pick(Object.entries(block.table));
    return [`${block.name}.${name}`, Object.values((spec.written ?? spec).fields)];
  };
  const sensitiveReads = ({ name, table }) =>
    Object.keys(table).flatMap((register) =>
      table[register].readSensitive ? some(4, () => ['read', `${name}.${register}`]) : [],
    );
  const stimulus = () =>
    pick([
      { kind: 'pin', pin: anyPin(), drive: pick(['high', 'low', 'float', 'float', 'float']) },
      { kind: 'pin', pin: anyPin(), drive: 'float' },
      { kind: 'voltage', pin: anyPin(), waveform: pick([steady(below(4)), sine(0, 3e3 + below(9e3), 1.5, 1)]) },
      { kind: 'button', button: pick(BUTTON_NAMES), held: chance(0.5) },
      ...blocks.flatMap((each) => (each.stimulus ? some(2, each.stimulus) : [])),
    ]);
  // A script acts from an alarm, which may fall between two cycles.
  const nowOrLater = (action) => (chance(0.5) ? action : ['later', below(pick([300, 3000])), action]);
  const systemReset = () =>
    pick([
      ['write', 'SCB.APINT', 0x05fa0004],
      nowOrLater(['send', { kind: 'reset' }]),
      nowOrLater(['send', { kind: 'power-cycle' }]),
    ]);
  const dataAddress = ([, port]) => named(`GPIO${port}`).base + shownOffset(named('GPIOA').table.GPIODATA);

  // Each seed does without some kinds of move, so that the others get further before they are disturbed.
  // prettier-ignore
  const moves = [
    [40, () => [wait()]],
    [12, ([name, fields] = anyRegister(), field = pick(fields)) => [['modify', name, fieldMask(field), fieldValue(field)]]],
    [5, ([name, fields] = anyRegister()) => [['write', name, fields.reduce((all, each) => all | fieldValue(each), 0)]]],
    [4, () => [['read', anyRegister()[0]]]],
    [2, () => [['read', `GPIO${portPin()[1]}.GPIODATA`]]],
    [16, () => blocks.flatMap(({ block, work }) => writes(block, work?.() ?? []))],
    [4, () => blocks.flatMap(({ block }) => sensitiveReads(block))],
    [3, () => start(pick(blocks))],
    [16, () => [pinBit(portPin(), pick(PAD_REGISTERS), chance(0.6))]],
    [6, () => [pinBit(portPin(), pick(SENSE_REGISTERS), chance(0.5))]],
    // These select the display and the SD card.
    [4, () => makeOutput(pick(['PA3', 'PG0']))],
    [3, () => makeOutput(portPin())],
    [6, () => [nowOrLater(['send', stimulus()])]],
    [3, () => [['later', below(3000), ['look']]]],
    [3, (block = gated()) => [...gateBit('RCGC', block, false), wait(), ...gateBit('RCGC', block, chance(0.9))]],
    [1, (block = gated()) => [...gateBit('SRCR', block, true), wait(), ...gateBit('SRCR', block, false)]],
    // The dividers of the system clock and the PWM clock.
    [2, () => [['modify', 'SYSCTL.RCC', pick([0x01c00000, 0x00160000]), word()]]],
    [1, () => [['halt', chance(0.4)]]],
    [1, () => [['poll', dataAddress(portPin()), dataAddress(portPin()), below(pick([100, 100, 3000]))]]],
    [0.4, () => [['send', { kind: 'wire', from: anyPin(), to: anyPin() }]]],
    [0.6, () => [systemReset(), ['wait', 600], ...startAll()]],
    [5, () => [nowOrLater([pick(['watch', 'unwatch']), anyPin()])]],
    [2, () => [['sample', anyPin(), 1 + below(12)]]],
    [0.6, () => [[pick(['save', 'restore'])]]],
  ].flatMap(([weight, move], n) => Array(n === 0 || chance(0.6) ? Math.round(5 * weight) : 0).fill(move));

  const devices = [
    { kind: 'card', card: 0 },
    { kind: 'attach', device: 'lm75', address: 0x48 },
  ];
  const actions = [
    ...devices.filter(() => chance(0.7)).map((device) => ['send', device]),
    ...startAll(),
    ...(chosen.has(named('SSI0')) && chance(0.6) ? readCard() : []),
    ...favourites.flatMap((pin) => (pin.startsWith('P') && chance(0.2) ? makeOutput(pin) : [])),
    ...some(250, () => pick(moves)()).flat(),
  ];
  return { options, actions };
}
