import type { ScriptResult } from '../../script/runner';

/** `script` is the end of the script, `killed` is at a debugger's wish, and `stopped` is an interruption. */
export type EndReason =
  | { readonly reason: 'exit'; readonly status: number }
  | { readonly reason: 'lockup' | 'script' | 'killed' | 'time' | 'stopped' };

/** Empty if the script has passed. */
export type Verdict = Omit<ScriptResult, 'typed'>;

/** Why a run ended, and the script's failure if it had one by then. */
export type Ending = EndReason & Verdict;
