import { InputError } from '../../engine';

/** `context` starts the message if the text is no port. */
export function parsePort(text: string, context = ''): number {
  if (/^\d+$/.test(text) && Number(text) <= 0xffff) return Number(text);
  throw new InputError(`${context}a port is a number from 0 to 65535.`);
}
