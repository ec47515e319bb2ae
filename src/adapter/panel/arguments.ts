import { z } from 'zod';
import { BUTTON_NAMES } from '../../boards';
import { errors } from '../errors';
import { MOST_CHANNELS, type Channel, type EdgeQuery, type TraceQuery } from '../../debugger/logic/model';

const name = z.string().min(1).max(200);

const channel: z.ZodType<Channel> = z.discriminatedUnion('kind', [
  z.object({ name, kind: z.enum(['pin', 'interrupt', 'variable']), curve: z.boolean().optional() }),
  z.object({ name, kind: z.literal('uart'), pin: name, baud: z.number().positive().optional() }),
  z.object({
    name,
    kind: z.literal('spi'),
    clock: name,
    data: name,
    select: name.optional(),
    mode: z.int().min(0).max(3).optional(),
  }),
  z.object({ name, kind: z.literal('i2c'), scl: name, sda: name }),
]);

export const traceQuery: z.ZodType<TraceQuery> = z.object({
  channels: z.array(channel).max(MOST_CHANNELS),
  span: z.number().positive(),
  from: z.number().optional(),
  columns: z.int().min(1).max(8192),
  at: z.number().optional(),
});

export const edgePlace = z.object({ channel: z.int().min(0), time: z.number() });
export const edgeQuery: z.ZodType<EdgeQuery> = edgePlace.extend({ direction: z.literal([1, -1]).default(-1) });

export const panelInput = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('button'), button: z.enum(BUTTON_NAMES), held: z.boolean() }),
  z.object({ kind: z.literal('reset') }),
  // A frame for the tester to send, as a script would write it.
  z.object({ kind: z.literal('can'), text: z.string().max(200) }),
  z.object({ kind: z.literal('can-node'), present: z.boolean() }),
  z.object({ kind: z.literal('pin'), pin: name, drive: z.enum(['high', 'low', 'float']) }),
  z.object({ kind: z.literal('voltage'), pin: name, volts: z.number() }),
  z.object({ kind: z.literal('temperature'), celsius: z.number() }),
  z.object({ kind: z.literal('turn'), encoder: z.int(), counts: z.int() }),
]);
export type PanelInput = z.infer<typeof panelInput>;

export function checked<T>(schema: z.ZodType<T>, given: unknown): T {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw errors.badArgument(path.join('.'), `valid (${message})`);
}
