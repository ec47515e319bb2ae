import type { Machine } from '../machine/machine';
import { DEFAULT_BAUD } from '../chip/peripherals/uart/frame';
import { SECOND } from '../engine/clock';
import type { Port } from './protocol';

/** SPO and SPH both set. */
const SPI_MODE = 3;

/** The host's end of one of the loader's ports. */
export interface HostLink {
  /** Firmware would take a byte now. */
  readonly isListening: boolean;
  /** Bytes that were sent have yet to arrive. */
  readonly isSending: boolean;
  /** In nanoseconds. */
  readonly byteTime: number;
  send(bytes: readonly number[]): void;
}

export function linksOf({ board, chip }: Machine, spiHertz: () => number): Record<Port, HostLink> {
  const [serial] = board.serialPorts;
  const { settings } = chip.blocksOf('uart')[0];
  return {
    uart0: {
      get isListening() {
        return serial.listener === 'uart' || serial.listener === 'gpio';
      },
      get isSending() {
        return serial.isSending;
      },
      get byteTime() {
        return (10 * SECOND) / (serial.baud ?? (serial.listener === 'uart' ? settings.baud : DEFAULT_BAUD));
      },
      send: (bytes) => serial.send(Uint8Array.from(bytes)),
    },
    ssi0: {
      get isListening() {
        return chip.blocksOf('ssi')[0].isListening && chip.blocksOf('ssi')[0].signals.clock.routed;
      },
      get isSending() {
        return board.spiHost?.isActive ?? false;
      },
      get byteTime() {
        return (8 * SECOND) / spiHertz();
      },
      send: (words) => board.spiHost?.transfer({ words, hertz: spiHertz(), mode: SPI_MODE }),
    },
  };
}
