import { z } from 'zod';
import { launchSchema } from '../src/adapter/launch-schema';
import { offeredAs } from '../src/options/options';

/** The debugger's `configurationAttributes`, which give launch.json its completion, hovers and checks. */
export function launchAttributes() {
  const { properties = {} } = z.toJSONSchema(launchSchema, { io: 'input', target: 'draft-7' });
  // Zod would drop the examples of a schema that transforms its input.
  for (const { names, examples } of offeredAs('launch'))
    if (examples) Object.assign(properties[names[0]], { examples });
  return { launch: { properties } };
}
