import { z } from 'zod';
import { BOARD_NAMES } from '../boards';
import { type ByKind, offeredAs, plainHelp } from '../options/options';

const path = z.string().min(1);

const SCHEMAS: ByKind<'launch', z.ZodType> = {
  switch: z.boolean(),
  text: z.string(),
  path,
  baud: z.int().positive(),
  board: z.enum(BOARD_NAMES),
  serialEnd: z
    .string()
    .regex(/^(stdio|none|tcp:\d+|file:.+)$/, 'expected stdio, none, tcp:PORT or file:PATH')
    .meta({ examples: ['stdio', 'tcp:4000', 'file:uart.log', 'none'] }),
  images: z.array(path),
  symbolFiles: z.array(
    z.union([path, z.strictObject({ file: path })]).transform((each) => (typeof each === 'string' ? each : each.file)),
  ),
  arguments: z.array(z.string()),
  forwards: z.union([z.string(), z.array(z.string())]).transform((given) => [given].flat()),
  folderMap: z.record(
    z.string(),
    z
      .union([z.string(), z.object({ editorPath: z.string() })])
      .transform((to) => (typeof to === 'string' ? to : to.editorPath)),
  ),
};

/** The keys of a launch configuration. */
export const launchSchema = z.object(
  Object.fromEntries(
    offeredAs('launch').flatMap(({ kind, names, help }) =>
      names.map((name, index) => {
        const description = index === 0 ? `${plainHelp(help)}.` : `Another name for "${names[0]}".`;
        return [name, SCHEMAS[kind].optional().describe(description)];
      }),
    ),
  ),
);
