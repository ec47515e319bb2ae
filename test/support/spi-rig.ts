import { BLOCK_BYTES } from '../../src/devices/sd-card/sd-card';
import { idleChip } from './machine';

export const CLK = 0x04;
export const FSS = 0x08;
export const RX = 0x10;
export const TX = 0x20;
export const DC = 0x40;
export const SUPPLY = 0x80;
export const BUSY = 0x10;

export const control0 = ({ mode = 0, bits = 8, format = 0, scr = 0 }) =>
  (scr << 8) | ((mode & 1) << 7) | ((mode >> 1) << 6) | (format << 4) | (bits - 1);

/** A card whose every block is different. */
export const patternedCard = (blockCount) => ({
  blockCount,
  read: (block) =>
    Uint8Array.from({ length: BLOCK_BYTES }, (_, index) => (index * 37 + block * 11 + (block >> 8)) & 255),
});

/** An idle chip whose SSI is routed and enabled. A bit lasts 4 cycles unless `scr` says more. */
export function ssiRig({ board = 'bare', control1 = 0x02, ...shape } = {}) {
  const chip = idleChip({ board });
  chip.enable('SSI0', 'GPIOA', 'GPIOG');
  chip.write('SSI0.SSICPSR', 4);
  chip.write('SSI0.SSICR0', control0(shape));
  chip.write('SSI0.SSICR1', control1 & ~2);
  chip.route('PA2', 'PA3', 'PA4', 'PA5');
  chip.write('SSI0.SSICR1', control1);
  const rig = {
    ...chip,
    board: chip.machine.board,
    send: (...words) => words.forEach((word) => chip.write('SSI0.SSIDR', word)),
    drain() {
      const words = [];
      while (chip.read('SSI0.SSISR') & 4) words.push(chip.read('SSI0.SSIDR'));
      return words;
    },
    exchange(word) {
      rig.send(word);
      while (chip.read('SSI0.SSISR') & BUSY) chip.advance(40);
      return chip.read('SSI0.SSIDR');
    },
    setPortA: (pins, levels) => chip.write(0x40004000 + (pins << 2), levels),
    selectCard: (selected) => chip.write(0x40026004, selected ? 0 : 1),
  };
  return rig;
}

/** The evaluation board with both devices deselected, its display powered, and the select lines on GPIO. */
export function devicesRig(shape = {}) {
  const rig = ssiRig({ ...shape, board: 'ek-lm3s8962' });
  rig.setPortA(FSS | SUPPLY, FSS | SUPPLY);
  rig.write('GPIOA.GPIODIR', FSS | DC | SUPPLY);
  rig.write('GPIOA.GPIOAFSEL', CLK | RX | TX);
  rig.setBits('GPIOA.GPIODEN', DC | SUPPLY);
  rig.write('GPIOA.GPIOPUR', RX);
  rig.selectCard(false);
  rig.write('GPIOG.GPIODIR', 1);
  rig.write('GPIOG.GPIODEN', 1);
  return rig;
}

/** Takes the SSI off the pins, and makes `exchange` work them by GPIO in mode 0. */
export function bitBanged(rig) {
  rig.write('GPIOA.GPIOAFSEL', 0);
  rig.setBits('GPIOA.GPIODIR', CLK | TX);
  rig.exchange = (byte) => {
    let reply = 0;
    for (let bit = 7; bit >= 0; bit--) {
      rig.setPortA(TX, (byte >> bit) & 1 ? TX : 0);
      reply = (reply << 1) | (rig.read(0x40004000 + (RX << 2)) ? 1 : 0);
      rig.setPortA(CLK, CLK);
      rig.advance(4);
      rig.setPortA(CLK, 0);
    }
    return reply;
  };
  return rig;
}
