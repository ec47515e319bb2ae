import { lazy } from '../../engine';
import type { LineHover, LiveValues, HoverQuery } from '../protocol';
import { tokenAt } from '../text';
import { describeSubject } from './describe';
import { RegisterLookup } from './lookup';

/** Gives the registers of the firmware that is being debugged, if any is. */
export type AskLive = () => Promise<LiveValues | null>;

export const registers = lazy(() => new RegisterLookup());

/** For the address or macro at a place in a line of C. */
export async function sourceHover({ text, character }: HoverQuery, askLive: AskLive): Promise<LineHover | null> {
  const token = tokenAt(text, character, /0x[\w']*\w|\w+/gi);
  const subject = token && registers().inSource(token.text, text);
  return subject ? { start: token.start, end: token.end, markdown: describeSubject(subject, await askLive()) } : null;
}
