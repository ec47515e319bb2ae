/** The modes of a link, the least preferred first. A set of them is a mask in this order, as in MR4 and MR5. */
export const LINK_MODES = ['10-half', '10-full', '100-half', '100-full'] as const;
export type LinkMode = (typeof LINK_MODES)[number];

/** What is at the far end of the cable. */
export interface LinkPartner {
  readonly modes: readonly LinkMode[];
  /** A partner that does not negotiate stays in its best mode. */
  readonly negotiates: boolean;
  readonly reportsFault?: boolean;
}

const SLOW_MODES = 0b0011;
const FAST_MODES = 0b1100;
const HALF_DUPLEX_MODES = 0b0101;

export const isFast = (mode: number): boolean => (mode & FAST_MODES) !== 0;
export const isFullDuplex = (mode: number): boolean => (mode & ~HALF_DUPLEX_MODES) !== 0;
export const modeOf = (fast: number, fullDuplex: number): number => 1 << (2 * fast + fullDuplex);

const best = (modes: number): number => modes && 1 << (31 - Math.clz32(modes));
const atSpeedOf = (mode: number): number => (isFast(mode) ? FAST_MODES : SLOW_MODES);

/** The modes that a partner shows on the line. */
export function modesOf({ modes, negotiates }: LinkPartner): number {
  const mask = modes.reduce((sum, mode) => sum | (1 << LINK_MODES.indexOf(mode)), 0);
  return negotiates ? mask : best(mask);
}

/** The outcome of IEEE 802.3 clause 28, or 0. The signal of a partner that does not negotiate tells only its speed. */
export function negotiate(offered: number, partner: LinkPartner): number {
  const theirs = modesOf(partner);
  return partner.negotiates ? best(offered & theirs) : theirs && atSpeedOf(theirs) & HALF_DUPLEX_MODES;
}

/** A PHY that is set to one mode gets a link if the partner has that speed. */
export function force(mode: number, partner: LinkPartner): number {
  return modesOf(partner) & atSpeedOf(mode) ? mode : 0;
}
