import assert from 'node:assert/strict';
import { name, publisher } from '../../../package.json';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const heading = (name: string) => workbench.webview.getByRole('heading', { name, exact: true });
const follow = (name: string) => workbench.webview.getByRole('link', { name, exact: true }).first().click();

describe('the manual', () => {
  it('opens from the .vsix at its contents, and leads to pages, pictures and headings', async () => {
    await workbench.palette('lm3s-sim: Open Manual');
    await heading('The lm3s-sim manual').waitFor();
    await workbench.screenshotThemes('manual-contents');

    await follow('The panel');
    const picture = workbench.webview.getByRole('img', { name: 'The panel beside the editor' });
    await until('the picture', () => picture.evaluate((image: HTMLImageElement) => image.naturalWidth > 0));
    await workbench.screenshotThemes('manual-panel');

    await follow('Performance');
    await heading('Performance').waitFor();
    await until('the section on the panel to be in view', () =>
      heading('The panel').evaluate((element) => Math.abs(element.getBoundingClientRect().top) < 100),
    );

    await follow('Contents');
    await follow('Fidelity');
    await heading('Fidelity').waitFor();
    await workbench.screenshotThemes('manual-fidelity');
    assert.deepEqual(await workbench.editorsInFront(), ['Preview fidelity.md']);
  });

  it('opens from the walkthrough', async () => {
    await workbench.palette('lm3s-sim: Get Started');
    await workbench.page.getByText('Read the manual', { exact: true }).click();
    const button = workbench.page.getByRole('button', { name: 'Open Manual' });
    await button.waitFor();
    await workbench.screenshotThemes('walkthrough-manual');
    await button.click();
    await heading('The lm3s-sim manual').waitFor();
  });
});

describe("the extension's page", () => {
  it('is the one for users', async () => {
    await workbench.command('extension.open', `${publisher}.${name}`);
    await heading('Your own firmware').waitFor();
    await workbench.screenshotThemes('extension-page');
  });
});
