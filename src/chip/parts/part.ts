import type { BlockIdentity } from '../../engine';

/** One microcontroller of the family, as plain data. */
export interface Part {
  readonly name: string;
  /** In bytes. */
  readonly flashSize: number;
  readonly sramSize: number;
  readonly did0: number;
  readonly did1: number;
  /** The speed limits, as DC1 has them. The rest of the DC registers follows from the blocks and pins. */
  readonly minSysDiv: number;
  readonly maxAdcSpeed: number;
  /** `firstScanned` is the pin whose boundary-scan cells are next to TDI. */
  readonly jtag: { readonly idcode: number; readonly firstScanned: string };
  /** Views list them in this order. It has no effect on behaviour. */
  readonly blocks: readonly BlockDescription[];
  /** The signal pins. Those of a port go from bit 0 up, with no gap. */
  readonly pins: readonly PinDescription[];
  /** `otherPins` has the numbers of those that cannot be watched or driven, such as power. */
  readonly package: { readonly pinCount: number; readonly otherPins: Readonly<Record<string, readonly number[]>> };
}

export interface BlockDescription extends BlockIdentity {
  /** A key of `KINDS`, or one of the two that every part has: `sysctl` and `flash`. */
  readonly kind: string;
  /** It is reached through another block, so `base` means nothing. */
  readonly isOffBus?: boolean;
  /** A block without one is always clocked. */
  readonly gate?: Gate;
  /** IRQ numbers by name, in the order that the kind expects. */
  readonly interrupts: Readonly<Record<string, number>>;
  /** For each role in the kind, such as `tx`, the name of a pin or of one of its functions. */
  readonly signals?: Readonly<Record<string, string>>;
  /** For each role in the kind, the name of another block. */
  readonly links?: Readonly<Record<string, string>>;
}

/** A block's bit in RCGCn, SCGCn, DCGCn and SRCRn, and in DC1, DC2 or DC4. */
export interface Gate {
  readonly register: 0 | 1 | 2;
  readonly bit: number;
  /** The bit's name, if it is not the block's. */
  readonly name?: string;
  readonly isOpenAtReset?: boolean;
}

export interface PinDescription {
  readonly name: string;
  /** On the package. */
  readonly number: number;
  /** The alternate function, which GPIOAFSEL selects. */
  readonly functionName?: string;
  /** An analog function, which needs no routing. */
  readonly analogName?: string;
}

/** By address, which is the order of their instance numbers. */
export const describedBlocks = ({ blocks }: Part, kind: string): BlockDescription[] =>
  blocks.filter((block) => block.kind === kind).sort((a, b) => a.base - b.base);

/** The pin that has this name, or a function of this name. */
export function pinOf(part: Part, signal: string): PinDescription {
  const pin = part.pins.find((each) => [each.name, each.functionName, each.analogName].includes(signal));
  if (!pin) throw new Error(`No pin of the ${part.name} carries ${signal}.`);
  return pin;
}

/** The ADC's inputs, then the pins that have an analog function. */
export const analogPins = ({ pins }: Part): PinDescription[] => [
  ...pins.filter(({ name }) => name.startsWith('ADC')),
  ...pins.filter(({ analogName }) => analogName),
];

export function signalOf({ name, signals }: BlockDescription, role: string): string {
  if (!signals?.[role]) throw new Error(`The description of ${name} lacks the signal "${role}".`);
  return signals[role];
}
