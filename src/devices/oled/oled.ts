import type { Chip } from '../../chip/chip';
import { NO_REPLY } from '../../chip/peripherals/ssi/master';
import { Drive } from '../../chip/pins/drive';
import type { Pin } from '../../chip/pins/pin';
import { Listeners } from '../../engine/listeners';
import { SpiSlave } from '../buses/spi-slave';
import { SCREEN_HEIGHT, SCREEN_WIDTH, Ssd1329 } from './ssd1329';

/** The display of the evaluation board. PA3 selects it, PA6 is high for data, and PA7 turns on its 15 V supply. */
export class Oled {
  /** The picture may have changed. Emitted from inside the machine, as often as every byte. */
  readonly onChange = new Listeners();
  readonly controller: Ssd1329;
  private readonly supply: Pin;
  private changeCount = 0;

  constructor(chip: Chip) {
    const { context, pins, system } = chip;
    const controller = (this.controller = new Ssd1329(context.state));
    this.supply = pins.get('PA7');
    this.supply.driver('the 15 V supply', Drive.PullDown);
    this.supply.watch({ changed: () => this.changed() });
    context.state.onRestore.add(() => this.changeCount++);

    const isData = pins.get('PA6');
    const spi = new SpiSlave(chip, 'display', pins.get('PA3'), {
      select: () => NO_REPLY,
      exchange: (byte) => {
        if (isData.level ? controller.data(byte) : controller.command(byte)) this.changed();
        return NO_REPLY;
      },
    });
    // It hangs on the RST line, which the chip's internal resets do not drive.
    system.onReset.add((cause) => {
      if (cause !== 'pin' && cause !== 'power-on') return;
      controller.reset(cause === 'power-on');
      spi.restart();
      this.changed();
    });
  }

  /** Grows whenever the picture may have changed, by a restore too. It is not machine state. */
  get changes(): number {
    return this.changeCount;
  }

  /** What is seen: a grey level from 0 to 15 for each pixel, row by row from the top left. */
  pixels(): Uint8Array {
    const pixels = new Uint8Array(SCREEN_WIDTH * SCREEN_HEIGHT);
    if (this.controller.isOn && this.supply.level === 1) this.controller.draw(pixels);
    return pixels;
  }

  private changed(): void {
    this.changeCount++;
    this.onChange.emit();
  }
}
