import { z } from 'zod';
import { launchSchema } from '../src/adapter/launch-schema';

/** The debugger's `configurationAttributes`, which give launch.json its completion, hovers and checks. */
export function launchAttributes() {
  const { properties } = z.toJSONSchema(launchSchema, { io: 'input', target: 'draft-7' });
  return { launch: { properties } };
}
