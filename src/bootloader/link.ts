import type { Machine } from '../machine/machine';
import { DEFAULT_BAUD } from '../chip/peripherals/uart/frame';
import { SECOND } from '../engine';
import type { Port } from './protocol';

/** SPO and SPH both set. */
const SPI_MODE = 3;

/** The host's end of one of the loader's ports. */
export interface HostLink {
  /** Firmware would take a byte now. */
  isListening(): boolean;
  /** Bytes that were sent have yet to arrive. */
  isSending(): boolean;
  /** In nanoseconds. */
  byteTime(): number;
  send(bytes: readonly number[]): void;
}

export function linksOf({ board, chip }: Machine, spiHertz: () => number): Record<Port, HostLink> {
  const [serial] = board.serialPorts;
  const { sender } = serial;
  const { settings } = chip.blocksOf('uart')[0];
  const [ssi] = chip.blocksOf('ssi');
  return {
    uart0: {
      isListening: () => sender.recipient === 'uart' || sender.recipient === 'gpio',
      isSending: () => sender.isSending,
      byteTime: () => (10 * SECOND) / (serial.baud ?? (sender.recipient === 'uart' ? settings.baud : DEFAULT_BAUD)),
      send: (bytes) => serial.send(Uint8Array.from(bytes)),
    },
    ssi0: {
      isListening: () => ssi.isListening && ssi.signals.clock.routed,
      isSending: () => board.spiHost?.isActive ?? false,
      byteTime: () => (8 * SECOND) / spiHertz(),
      send: (words) => board.spiHost?.transfer({ words, hertz: spiHertz(), mode: SPI_MODE }),
    },
  };
}
