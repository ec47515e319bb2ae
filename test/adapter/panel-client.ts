import { examplePath } from '../support/cli';
import { launch } from '../support/dap';

export const MILLISECOND = 1e6;

/** Runs an example to a function, and gives the means to ask what the panel asks. */
export async function panelAt(example: string, place: string, more = {}) {
  const client = await launch({ executable: examplePath(example), runToEntryPoint: place, ...more });
  await client.go('configurationDone');
  const ask = (name, args = {}) => client.ask(`lm3s/panel/${name}`, args);
  return {
    client,
    ask,
    /** Asks until it is filled in. */
    async trace(channels, span = 1000 * MILLISECOND, from = 0) {
      for (;;) {
        const view = await ask('trace', { channels, span, from, columns: 2000 });
        if (!view.filling) return view;
      }
    },
    async runTo(name, condition = undefined) {
      await client.ask('setFunctionBreakpoints', { breakpoints: [{ name, condition }] });
      await client.go('continue');
    },
  };
}
