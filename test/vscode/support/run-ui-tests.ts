import { runMocha, type Selection } from './run-mocha';
import { installServer } from './server';
import { workbench } from './workbench';

export async function runUiTests(selection: Selection) {
  if (process.platform !== 'linux') {
    console.log('The UI tests were not run: the VS Code server that they drive is installed only on Linux.');
    return true;
  }
  installServer();
  return runMocha(selection, {
    // VS Code drops a key or a click now and then, while it redraws.
    retries: 1,
    rootHooks: {
      beforeAll: () => workbench.start(),
      async afterEach(this: Mocha.Context) {
        const test = this.currentTest;
        const hasFailed = test !== undefined && !test.isPassed() && !test.isPending();
        if (hasFailed) await workbench.screenshot(`failed-${test.title.replace(/\W+/g, '-').slice(0, 60)}`);
        // A reload clears whatever is in the way, such as a dialog, so that one failure does not cause more.
        const reload = () => workbench.openFolder(workbench.examples);
        if (hasFailed) await reload();
        await workbench.reset().catch(async (error) => {
          console.log(`Reloading the window, which could not be tidied: ${error}`);
          await reload();
          await workbench.reset();
        });
      },
      afterAll: () => workbench.stop(),
    },
  });
}
