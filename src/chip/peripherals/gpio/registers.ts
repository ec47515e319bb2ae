import { bits, type FieldSpec, type RegisterTable } from '../../../engine';
import { identificationRegisters } from '../../identification-registers';

export const UNLOCK_KEY = 0x1acce551;

const perPin = (about: string): FieldSpec => bits(7, 0, `A bit a pin: ${about}`);

// prettier-ignore
export const GPIO_REGISTERS = {
  GPIODATA: { offset: 0x000, span: 0x400, about: 'Pin levels; address bits 9:2 choose the pins', fields: { DATA: perPin('its level') } },
  GPIODIR: { offset: 0x400, about: 'Direction', fields: { DIR: perPin('1 for an output') } },
  GPIOIS: { offset: 0x404, about: 'Interrupt sense', fields: { IS: perPin('1 for a level, 0 for an edge') } },
  GPIOIBE: { offset: 0x408, about: 'Interrupt on both edges', fields: { IBE: perPin('1 for either edge') } },
  GPIOIEV: { offset: 0x40c, about: 'Interrupt event', fields: { IEV: perPin('1 for rising or high, 0 for falling or low') } },
  GPIOIM: { offset: 0x410, about: 'Interrupt mask', fields: { IME: perPin('1 lets it interrupt') } },
  GPIORIS: { offset: 0x414, access: 'ro', about: 'Raw interrupt status', fields: { RIS: perPin('its event happened') } },
  GPIOMIS: { offset: 0x418, access: 'ro', about: 'Masked interrupt status', fields: { MIS: perPin('it is interrupting') } },
  GPIOICR: { offset: 0x41c, access: 'wo', about: 'Interrupt clear', fields: { IC: perPin('1 forgets its edge') } },
  GPIOAFSEL: { offset: 0x420, about: 'Alternate function select', fields: { AFSEL: perPin('1 gives it to its peripheral') } },
  GPIODR2R: { offset: 0x500, reset: 0xff, about: '2 mA drive', fields: { DRV2: perPin('1 drives 2 mA') } },
  GPIODR4R: { offset: 0x504, about: '4 mA drive', fields: { DRV4: perPin('1 drives 4 mA') } },
  GPIODR8R: { offset: 0x508, about: '8 mA drive', fields: { DRV8: perPin('1 drives 8 mA') } },
  GPIOODR: { offset: 0x50c, about: 'Open drain', fields: { ODE: perPin('1 drives low only') } },
  GPIOPUR: { offset: 0x510, about: 'Pull-up', fields: { PUE: perPin('1 pulls it up') } },
  GPIOPDR: { offset: 0x514, about: 'Pull-down', fields: { PDE: perPin('1 pulls it down') } },
  GPIOSLR: { offset: 0x518, about: 'Slew-rate control', fields: { SRL: perPin('1 slows its 8 mA edges') } },
  GPIODEN: { offset: 0x51c, about: 'Digital enable', fields: { DEN: perPin('1 lets it drive and be read') } },
  GPIOLOCK: { offset: 0x520, reset: 1, about: 'Lock on GPIOCR', fields: { LOCK: bits(31, 0, 'Reads 1 while locked; 0x1ACCE551 unlocks') } },
  GPIOCR: { offset: 0x524, reset: 0xff, about: 'Commit', fields: { CR: perPin('1 lets its GPIOAFSEL bit change') } },
  ...identificationRegisters('GPIO', 0x01180061),
} satisfies RegisterTable;
