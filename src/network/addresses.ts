import { InputError, MILLISECOND, SECOND } from '../engine';

const ipOf = (...bytes: number[]): number => bytes.reduce((sum, byte) => sum * 256 + byte, 0);

/** The addresses are those of QEMU's user network, which firmware written for it may have built in. */
export const DEFAULT_GUEST = ipOf(10, 0, 2, 15);
const DEFAULT_GATEWAY = ipOf(10, 0, 2, 2);

/** Subnets in which firmware commonly has a fixed address. */
const USUAL_SUBNETS = [ipOf(192, 168, 1), ipOf(192, 168, 0), ipOf(10, 0, 2), ipOf(10, 0, 0), ipOf(169, 254, 19)];
const HOSTS_A_SUBNET = 254;
const ASKING_PERIOD = 40 * MILLISECOND;
/** Firmware has this long to speak first. */
const SEARCH_DELAY = 2 * SECOND;
const SEARCH_BURST = 16;
/** Enough for several rounds of the search. */
const GIVE_UP_AFTER = 20 * SECOND;

export interface Forward {
  readonly hostPort: number;
  readonly guestPort: number;
  readonly address?: number;
}

export const isUnicast = (ip: number): boolean => ip >>> 24 !== 0 && ip >>> 24 !== 127 && ip >>> 24 < 224;

/** Our own address as the firmware sees it: one that is on its link, however narrow its mask. */
export function neighbourOf(guest: number): number {
  if (guest >>> 8 === DEFAULT_GATEWAY >>> 8 && guest !== DEFAULT_GATEWAY) return DEFAULT_GATEWAY;
  return guest + (guest & 2 ? -1 : 1);
}

/** Reads HOST:GUEST or HOST:ADDRESS:GUEST. */
export function parseForward(text: string): Forward {
  const refuse = (cause: string): never => {
    throw new InputError(`Cannot forward "${text}": ${cause}.`);
  };
  const [, host, dotted = '', guest] =
    /^(\d+):(?:(\d+\.\d+\.\d+\.\d+):)?(\d+)$/.exec(text) ??
    refuse('use HOST:GUEST, as in 8080:80, or HOST:ADDRESS:GUEST, as in 8080:192.168.1.50:80');
  const [hostPort, guestPort] = [Number(host), Number(guest)];
  if (hostPort > 0xffff) refuse("the host's port is a number from 0 to 65535");
  if (guestPort < 1 || guestPort > 0xffff) refuse("the firmware's port is a number from 1 to 65535");
  if (dotted === '') return { hostPort, guestPort };
  const bytes = dotted.split('.').map(Number);
  if (bytes.some((byte) => byte > 255) || !isUnicast(ipOf(...bytes)))
    refuse(`firmware cannot have the address ${dotted}`);
  return { hostPort, guestPort, address: ipOf(...bytes) };
}

/** Chooses the addresses to probe by ARP, while a client waits for firmware whose address is unknown. */
export class AddressSearch {
  private nextAt = this.began;
  private tried = 0;

  constructor(private readonly began: number) {}

  isHopeless(now: number): boolean {
    return now > this.began + GIVE_UP_AFTER;
  }

  /** The addresses to probe now: `likely`, and guesses too if the firmware `isSilent`. */
  due(now: number, likely: number, isSilent: boolean): number[] {
    if (now < this.nextAt) return [];
    this.nextAt = now + ASKING_PERIOD;
    if (!isSilent || now < this.began + SEARCH_DELAY) return [likely];
    return [likely, ...Array.from({ length: SEARCH_BURST }, () => this.nextGuess())];
  }

  private nextGuess(): number {
    const index = this.tried++;
    const subnet = USUAL_SUBNETS[Math.floor(index / HOSTS_A_SUBNET) % USUAL_SUBNETS.length];
    return subnet * 256 + (index % HOSTS_A_SUBNET) + 1;
  }
}
