import type { ScriptContext, CommandTask } from '../command';

export const TERMINALS = ['uart0', 'uart1', 'console'] as const;
/** The buses carry what the board's masters have read. */
export const CHANNELS = [...TERMINALS, 'i2c', 'spi'] as const;
export type TextChannel = (typeof CHANNELS)[number];

/** Output since the last match, one character a byte. It is split so that most searches need only `recent`. */
interface Transcript {
  older: string;
  recent: string;
  /** How many bytes came before `older`. */
  dropped: number;
}

/** The tail of a channel's output, from byte `offset`. While `offset` stays the same, `text` only grows. */
export interface Excerpt {
  readonly text: string;
  readonly offset: number;
}

/** A match that is still arriving is seen if it is no longer than this. */
export const MATCH_WINDOW = 2048;
/** At least this much unmatched output is kept. */
const KEPT = 1 << 20;

/** Keeps what firmware prints until an `expect` consumes it, and announces each channel by its name. */
export class Transcripts {
  private readonly byOrigin: Record<CommandTask['origin'], Record<TextChannel, Transcript>>;

  constructor(private readonly context: ScriptContext) {
    const { engine, board, cpu } = context.machine;
    const empty = (): Transcript => ({ older: '', recent: '', dropped: 0 });
    const blank = (): Record<string, Transcript> => Object.fromEntries(CHANNELS.map((name) => [name, empty()]));
    this.byOrigin = engine.state.add('script.transcripts', { script: blank(), typed: blank() });
    context.onConsole.add((bytes) => this.append('console', bytes));
    board.i2c?.onTransfer.add(({ read }) => this.append('i2c', read));
    board.spiHost?.onWord.add((word) => this.append('spi', [word & 0xff]));
    board.serialPorts.forEach((port, index) => {
      port.onByte.add((byte) => this.append(CHANNELS[index], [byte]));
      // What is in the FIFO when the firmware ends would still arrive.
      context.onExit.add(() => this.append(CHANNELS[index], port.unsent()));
      cpu.hooks.onFault.add(({ locksUp }) => locksUp && this.append(CHANNELS[index], port.unsent()));
    });
  }

  all(channel: TextChannel, { origin }: CommandTask): Excerpt {
    const { older, recent, dropped } = this.byOrigin[origin][channel];
    return { text: older + recent, offset: dropped };
  }

  /** All that has come since the last announcement, with at least `MATCH_WINDOW` before it. */
  recent(channel: TextChannel, { origin }: CommandTask): Excerpt {
    const { older, recent, dropped } = this.byOrigin[origin][channel];
    return { text: recent, offset: dropped + older.length };
  }

  keepLast(channel: TextChannel, task: CommandTask, length: number): void {
    const { text, offset } = this.all(channel, task);
    const start = text.length - length;
    const split = Math.max(start, text.length - MATCH_WINDOW);
    this.byOrigin[task.origin][channel] = {
      older: text.slice(start, split),
      recent: text.slice(split),
      dropped: offset + start,
    };
  }

  private append(channel: TextChannel, bytes: Iterable<number>): void {
    let text = '';
    for (const byte of bytes) text += String.fromCharCode(byte);
    for (const transcript of [this.byOrigin.script[channel], this.byOrigin.typed[channel]]) {
      if (transcript.recent.length > 2 * MATCH_WINDOW) {
        transcript.older += transcript.recent.slice(0, -MATCH_WINDOW);
        transcript.recent = transcript.recent.slice(-MATCH_WINDOW);
        if (transcript.older.length > 2 * KEPT) {
          transcript.dropped += transcript.older.length - KEPT;
          transcript.older = transcript.older.slice(-KEPT);
        }
      }
      transcript.recent += text;
    }
    this.context.announce(channel);
  }
}
