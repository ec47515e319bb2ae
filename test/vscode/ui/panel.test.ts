import assert from 'node:assert/strict';
import type { Locator } from 'playwright-core';
import { until } from '../support/until';
import { workbench } from '../support/workbench';

const SKETCH = 'oled_buttons/oled_buttons.c';
const [WHITE, TRAIL, BLACK] = [15, 6, 0];

const openTab = (name: string) => workbench.webview.getByRole('tab', { name }).click();
const button = (name: string) => workbench.webview.getByRole('button', { name, exact: true });
const pinRow = (name: string) => workbench.webview.locator(`tr[data-pin="${name}"]`);
const inState = (text: string) => workbench.webview.locator('.state', { hasText: text }).waitFor();

const titles = () =>
  workbench.evaluate(({ window }) => window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ label }) => label)));

function greyAt(x: number, y: number) {
  return workbench.webview.getByRole('img', { name: 'OLED display' }).evaluate(
    (canvas: HTMLCanvasElement, [x, y]) => {
      const scale = canvas.width / 128;
      return Number(canvas.getContext('2d')?.getImageData(x * scale, y * scale, 1, 1).data[0]) / 17;
    },
    [x, y],
  );
}

const pixel = (x: number, y: number, grey: number) =>
  until(`grey ${grey} at ${x}, ${y}`, async () => (await greyAt(x, y)) === grey);

const isInSight = (target: Locator) =>
  target.evaluate(
    (element) =>
      new Promise((resolve) =>
        new IntersectionObserver(([{ intersectionRatio }]) => resolve(intersectionRatio > 0.9)).observe(element),
      ),
  );

describe('the panel', () => {
  it('opens beside the editor, and shows a press on the display and on a pin, and a step back', async () => {
    const { page, webview } = workbench;
    await workbench.openFile(SKETCH);
    await workbench.debug('OLED and buttons');
    await inState('Running');
    const groups = await workbench.evaluate(({ window }) =>
      window.tabGroups.all.map(({ isActive, activeTab }) => [activeTab?.label, isActive]),
    );
    assert.deepEqual(groups, [
      ['oled_buttons.c', true],
      ['LM3S8962', false],
    ]);

    await openTab('Board');
    await pixel(64, 48, WHITE);
    await button('Right').click();
    await pixel(64, 48, TRAIL);
    await button('Right').and(webview.locator('[aria-pressed=false]')).waitFor();
    await page.keyboard.press('Enter');
    await pixel(64, 48, WHITE);

    const line = await workbench.breakAt(SKETCH, 'pen = next;');
    await page.keyboard.press('ArrowDown');
    await workbench.stoppedAt(line);
    await pixel(64, 52, WHITE);
    await webview.getByRole('img', { name: 'Status LED: on' }).waitFor();
    await openTab('Pins');
    await pinRow('PE1')
      .filter({ hasText: /Low.*in.*GPIO/ })
      .waitFor();
    await pinRow('PE0').filter({ hasText: 'High' }).waitFor();

    await openTab('Board');
    await workbench.command('workbench.action.debug.stepBack');
    await workbench.stoppedAt(line - 1);
    await pixel(64, 52, BLACK);
    await workbench.screenshotThemes('panel-board');
  });

  it('dims the LED from a slider, measures its pin, and drives another', async () => {
    const { webview } = workbench;
    await workbench.openFile('adc_pwm/adc_pwm.c');
    await workbench.debug('ADC and PWM');
    await openTab('Pins');
    await webview.getByRole('slider', { name: 'ADC0' }).fill('0.75');
    await pinRow('PF0')
      .filter({ hasText: /1 kHz, 25 %.*PWM0/ })
      .waitFor();
    await button('Drive high: PD5').click();
    await pinRow('PD5').filter({ hasText: 'High' }).waitFor();
    await webview.getByRole('spinbutton', { name: 'QEI0' }).press('PageUp');
    await webview.getByText('256 edges').waitFor();
    await workbench.screenshotThemes('panel-table');
    await webview.locator('.package [data-pin="PF0"]').hover();
    await workbench.screenshotThemes('panel-pins');
    await openTab('Board');
    await webview.getByRole('img', { name: 'Status LED: 25 %' }).waitFor();
  });

  it('keeps a slider and its output in sight together, and shows a driven pin and a conflict', async () => {
    const { page, webview } = workbench;
    await workbench.openFile('adc_pwm/adc_pwm.c');
    await workbench.debug('ADC and PWM');
    await openTab('Pins');
    const slider = webview.getByRole('slider', { name: 'ADC0' });
    const output = webview.getByRole('list', { name: 'Outputs and conflicts' });
    await output.filter({ hasText: 'PWM0' }).waitFor();
    await pinRow('PF0').scrollIntoViewIfNeeded();
    const box = await slider.boundingBox();
    assert.ok(box);
    await page.mouse.click(box.x + box.width / 2, box.y + box.height / 2);
    await output.filter({ hasText: /PF0.*1 kHz, (49|50)/ }).waitFor();
    for (const each of [slider, output, pinRow('PF0')]) assert.ok(await isInSight(each));

    const colourOf = (name: string) =>
      pinRow(name)
        .locator('.level')
        .evaluate((cell) => getComputedStyle(cell).color);
    await button('Drive high: PD5').click();
    await pinRow('PD5').filter({ hasText: 'High' }).waitFor();
    assert.equal(await colourOf('PD5'), await colourOf('PA1'));
    assert.notEqual(await colourOf('PD5'), await colourOf('PD6'));
    await button('Drive low: PF0').click();
    await pinRow('PF0').getByTitle('The chip drives a signal on PF0 while you drive it low.').waitFor();
    await output.filter({ hasText: 'Conflict' }).waitFor();
    await button('Float: PF0').click();
    await pinRow('PF0').filter({ hasText: '1 kHz' }).waitFor();
    await openTab('Board');
  });

  it('keeps every tab in sight when it is narrow', async () => {
    const { page, webview } = workbench;
    await workbench.openFile(SKETCH);
    await workbench.debug('OLED and buttons');
    await inState('Running');
    const sash = await page.locator('iframe.webview.ready:not([src*="purpose=webviewView"])').boundingBox();
    assert.ok(sash);
    await page.mouse.move(sash.x - 1, sash.y + 100);
    await page.mouse.down();
    await page.mouse.move(sash.x + sash.width - 225, sash.y + 100, { steps: 4 });
    await page.mouse.up();
    await until('a narrow panel', () => webview.locator('body').evaluate(() => innerWidth < 240));
    for (const tab of await webview.getByRole('tab').all()) assert.ok(await isInSight(tab), await tab.innerText());
    await workbench.screenshotThemes('panel-narrow');
  });

  it('shows in every tab, after Stop, how the run ended', async () => {
    const { page, webview } = workbench;
    await workbench.debug('ADC and PWM');
    await openTab('Pins');
    await webview.getByRole('slider', { name: 'ADC0' }).fill('1.5');
    await pinRow('PF0').filter({ hasText: '50 %' }).waitFor();
    await openTab('CAN');
    await page.locator('.debug-toolbar').getByRole('button', { name: /^Stop/ }).click();
    await inState('Ended');
    await openTab('Loader');
    await webview.getByTitle('0x00000: in use').waitFor();
    await openTab('CAN');
    await webview.getByText('CAN0: ').waitFor();
    await openTab('Pins');
    await pinRow('PF0').filter({ hasText: '1 kHz, 50 %' }).waitFor();
    await openTab('Board');
    await webview.getByRole('img', { name: 'Status LED: 50 %' }).waitFor();
  });

  it('stays closed if the setting says so', async () => {
    const setOpenOnStart = (value: boolean | null) =>
      workbench.evaluate(
        ({ workspace }, value) =>
          workspace.getConfiguration('lm3s').update('panel.openOnStart', value ?? undefined, true),
        value,
      );
    await setOpenOnStart(false);
    try {
      await workbench.debug('Hello');
      await workbench.row('Call Stack', /^main/).waitFor();
      assert.doesNotMatch(String(await titles()), /LM3S8962/);
    } finally {
      await setOpenOnStart(null);
    }
  });

  it('gives each of two sessions a panel of its own, and opens a closed one again', async () => {
    await workbench.debug('OLED and buttons');
    await workbench.debug({ name: 'Early', executable: 'hello/hello.elf', runToEntryPoint: 'main' });
    await until('two panels', async () => /LM3S8962: OLED and buttons.*LM3S8962: Early/.test(String(await titles())));
    const stateOf = async (text: string) => {
      const counts = workbench.page.frames().map((frame) =>
        frame
          .locator('#page.' + text)
          .count()
          .catch(() => 0),
      );
      return (await Promise.all(counts)).includes(1);
    };
    await until('the paused one', () => stateOf('paused'));
    await workbench.page.getByRole('tab', { name: 'LM3S8962: OLED and buttons' }).click();
    await until('the running one', () => stateOf('running'));

    await workbench.command('workbench.action.closeAllEditors');
    await workbench.palette('Show Board, Pins and Logic Analyser');
    await until('a panel', async () => /LM3S8962/.test(String(await titles())));
  });
});
