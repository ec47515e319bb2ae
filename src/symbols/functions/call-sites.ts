/** The compiler's call-site records, from which tail calls are reconstructed. */
import { memoise } from '../../engine';
import { At, type Die, Tag } from '../dwarf';
import { entryOf, type FunctionIndex } from './function-index';
import type { Call } from '../model';
import { instructionAt } from '../frames/thumb-effects';
import type { Peekable } from '../types/types';

/** Bounds the search among functions that tail-call each other in many ways. */
const MAX_STEPS = 1000;
const LISTS_TAIL_CALLS = [At.CallAllCalls, At.CallAllTailCalls, At.GnuAllCallSites, At.GnuAllTailCallSites];

/** The target is read from the instruction, since the recorded name may be a clone's or a weak definition's. */
export interface CallSite extends Call {
  readonly die: Die;
}

/** Outermost first. */
interface TailCalls {
  readonly sites: readonly CallSite[];
  /** If false, several chains are possible, and `sites` has only the calls that all share at either end. */
  readonly isWhole: boolean;
}

const isTailCall = ({ die }: CallSite): boolean => die.flag(At.CallTailCall) || die.flag(At.GnuTailCall);

/** How many calls all the chains start with. */
function sharedLength([first, ...others]: readonly CallSite[][]): number {
  const length = first.findIndex((site, i) => others.some((chain) => chain[i] !== site));
  return length < 0 ? first.length : length;
}

export class CallSites {
  constructor(
    private readonly functions: FunctionIndex,
    /** The program as linked. */
    private readonly code: Peekable,
  ) {}

  returningTo(address: number): CallSite | undefined {
    const host = this.functions.at(address - 1);
    return host && this.inFunction(host).get(address);
  }

  /** The chain of tail calls from the function at `from` to the one at `to`, as far as it is certain. */
  tailCalls(from: number, to: number): TailCalls {
    const chains = this.chainsFrom(from)(to);
    if (chains.length < 2) return { sites: chains.at(0) ?? [], isWhole: chains.length === 1 };
    const [first] = chains;
    const outer = sharedLength(chains);
    const inner = sharedLength(chains.map((chain) => chain.toReversed()));
    return { sites: first.filter((_, i) => i < outer || i >= first.length - inner), isWhole: false };
  }

  /** Whether tail calls can lead back to the function. If so, its caller's arguments may be stale. */
  readonly mayReenter = memoise((entry: number): boolean => {
    const reached = new Set([entry]);
    for (const address of reached) {
      for (const { target } of this.tailCallsIn(address)) {
        if (target === undefined || target === entry || reached.add(target).size > MAX_STEPS) return true;
      }
    }
    return false;
  });

  private readonly chainsFrom = memoise((from: number) => memoise((to: number) => this.findChains(from, to)));

  /** Empty if some chain leads into code whose tail calls are unknown. */
  private findChains(from: number, to: number): CallSite[][] {
    const chains: CallSite[][] = [];
    let steps = 0;
    const follow = (address: number | undefined, chain: CallSite[]): boolean => {
      if (address === to) return chains.push(chain) > 0;
      if (address === undefined || ++steps > MAX_STEPS || !this.listsTailCalls(address)) return false;
      return this.tailCallsIn(address).every((site) => chain.includes(site) || follow(site.target, [...chain, site]));
    };
    return follow(from, []) ? chains : [];
  }

  private listsTailCalls(entry: number): boolean {
    const die = this.functions.at(entry);
    return die !== undefined && entryOf(die) === entry && LISTS_TAIL_CALLS.some((name) => die.own(name)?.flag);
  }

  private readonly tailCallsIn = memoise((entry: number): CallSite[] => {
    const host = this.functions.at(entry);
    return host ? [...this.inFunction(host).values()].filter(isTailCall) : [];
  });

  private readonly inFunction = memoise((host: Die) => {
    const sites = new Map<number, CallSite>();
    for (const die of host.descendants()) {
      const after = die.tag === Tag.CallSite || die.tag === Tag.GnuCallSite ? this.endOf(die) : undefined;
      if (after !== undefined) sites.set(after, { die, after, target: this.targetBefore(after) });
    }
    return sites;
  });

  /** For a tail call, clang may give the address of the branch itself. */
  private endOf(site: Die): number | undefined {
    const start = site.own(At.CallPc)?.address;
    const size = start === undefined ? undefined : instructionAt(this.code, start)?.size;
    const end = (site.own(At.CallReturnPc) ?? site.own(At.LowPc))?.address;
    return end ?? (start === undefined || size === undefined ? undefined : start + size);
  }

  /** The second half of a wide call or branch can look like a conditional branch, but never like a plain one. */
  private targetBefore(after: number): number | undefined {
    const narrow = instructionAt(this.code, after - 2);
    const isBranch = narrow?.size === 2 && narrow.effect.kind === 'branch' && !narrow.effect.conditional;
    const { size, effect } = (isBranch ? narrow : instructionAt(this.code, after - 4)) ?? {};
    return effect && size === (isBranch ? 2 : 4) && 'target' in effect ? effect.target : undefined;
  }
}
