import type { BoardDescription } from './description';

/** The main board of the LM3S8962 evaluation kit. */
export const EK_LM3S8962 = {
  name: 'ek-lm3s8962',
  part: 'LM3S8962',
  crystal: '8MHz',
  grounded: ['WAKE'],
  // A locally administered address.
  macAddress: '02:00:00:00:89:62',
  links: ['UART0', 'CAN0', 'MAC'],
  devices: {
    up: { type: 'button', pins: { out: 'PE0' } },
    down: { type: 'button', pins: { out: 'PE1' } },
    left: { type: 'button', pins: { out: 'PE2' } },
    right: { type: 'button', pins: { out: 'PE3' } },
    select: { type: 'button', pins: { out: 'PF1' } },
    status: { type: 'led', pins: { in: 'PF0' } },
    link: { type: 'led', pins: { in: 'PF3' }, activeLow: true },
    activity: { type: 'led', pins: { in: 'PF2' }, activeLow: true },
    speaker: { type: 'speaker', pins: { in: 'PG1' } },
    display: { type: 'ssd1329', pins: { cs: 'PA3', sck: 'PA2', mosi: 'PA5', dc: 'PA6', supply: 'PA7' } },
    card: { type: 'sd-card', pins: { cs: 'PG0', sck: 'PA2', mosi: 'PA5', miso: 'PA4' } },
  },
  drawing: {
    width: 400,
    height: 450,
    tracks:
      'M201 300v34M210 300v34M219 300v34M228 300v34M237 300v34' +
      'M180 356h-22l-24-24h-36M180 370h-44M180 384h-22l-24 24h-36M260 356h18l18-18h20M260 384h22l16 16h24',
    headers: [
      { x: 20, y: 84, holes: 15 },
      { x: 380, y: 84, holes: 15 },
    ],
    connectors: { USB: 40, Ethernet: 312 },
    chip: { x: 219, y: 370 },
    resetButton: { x: 110, y: 27 },
    devices: {
      display: { x: 56, y: 74 },
      status: { x: 170, y: 27 },
      link: { x: 230, y: 27 },
      activity: { x: 276, y: 27 },
      up: { x: 84, y: 332, arrow: 0, keys: ['ArrowUp'] },
      left: { x: 46, y: 370, arrow: 270, keys: ['ArrowLeft'] },
      right: { x: 122, y: 370, arrow: 90, keys: ['ArrowRight'] },
      down: { x: 84, y: 408, arrow: 180, keys: ['ArrowDown'] },
      select: { x: 336, y: 400, keys: ['Enter', ' '] },
      speaker: { x: 336, y: 338 },
    },
  },
} as const satisfies BoardDescription;
