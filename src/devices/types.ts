import { Button } from './button';
import type { DeviceType } from './device';
import { Eeprom } from './eeprom';
import { Encoder } from './encoder';
import { Led } from './led';
import { Lm75 } from './lm75';
import { Oled } from './oled/oled';
import { CardSlot } from './sd-card/card-slot';
import { Speaker } from './speaker';

/** By the `type` that a board gives a device. */
export const DEVICE_TYPES = {
  button: Button,
  eeprom: Eeprom,
  encoder: Encoder,
  led: Led,
  lm75: Lm75,
  'sd-card': CardSlot,
  speaker: Speaker,
  ssd1329: Oled,
} satisfies Record<string, DeviceType>;
