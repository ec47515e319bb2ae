import type { DeviceContext } from '../device';
import { SCREEN_HEIGHT, SCREEN_WIDTH, Ssd1329 } from './ssd1329';

/** An OLED panel with its controller, on SPI. dc is high for data, and supply turns on the panel's 15 V. */
export class Oled {
  readonly controller: Ssd1329;

  constructor(context: DeviceContext) {
    const controller = (this.controller = new Ssd1329(context));
    const [supply, isData] = [context.pin('supply'), context.pin('dc')];
    const changed = context.display(SCREEN_WIDTH, SCREEN_HEIGHT, (pixels) => {
      if (controller.isOn && supply.level === 1) controller.draw(pixels);
    });
    supply.drive('pull-down');
    supply.watch(changed);

    const spi = context.spi({
      exchange(byte) {
        if (isData.level ? controller.data(byte) : controller.command(byte)) changed();
        return undefined;
      },
    });
    context.onReset((cause) => {
      controller.reset(cause === 'power-on');
      spi.restart();
      changed();
    });
  }
}
