import { caught, hex, InputError } from '../../engine';
import {
  checkStart,
  combineImages,
  type Firmware,
  MAX_IMAGE_FILE_SIZE,
  parseImage,
  type Segment,
  splitImageAddress,
  wordAt,
} from '../../formats/image';
import { describeCommand } from '../../bootloader/describe';
import { commandAt, DEFAULT_DATA_SIZE, transfersOf } from '../../bootloader/download';
import { COMMANDS, formatStatus, HEADER_SIZE, LARGEST_PACKET, STATUSES } from '../../bootloader/protocol';
import type { Command, StepResult, CommandTask } from '../command';
import { readImageName } from '../settings';
import { inTurn, LoaderMonitor, perform } from './loader-monitor';

/** How often a packet is sent before its NAK counts as a failure. */
const MOST_TRIES = 3;

interface Download {
  readonly transfers: readonly Segment[];
  readonly dataSize: number;
  readonly entry: number | null;
}

/** Null for an image of data only. */
function resetVectorOf(firmware: Firmware): number | null {
  const start = caught(() => checkStart(firmware));
  return start instanceof InputError ? null : (wordAt(firmware.flash, start.vectorTable + 4) ?? null);
}

/** `memo.packet` counts the packets that are done: each command, and then its GET_STATUS. */
function sendPackets(download: Download, task: CommandTask): StepResult {
  const { memo } = task;
  const command = commandAt(download.transfers, download.dataSize, memo.packet >> 1);
  if (!command) {
    task.context.monitor(LoaderMonitor).state.entry = download.entry;
    return 'done';
  }
  const asksStatus = memo.packet % 2 === 1;
  const data = asksStatus ? [COMMANDS.GET_STATUS] : command.data;
  const name = describeCommand(data, command.address);
  if (!memo.isAnnounced) {
    memo.isAnnounced = 1;
    return { until: task.now, part: memo.naks > 0 ? `${name}, again` : name };
  }
  const result = perform({ kind: 'packet', data }, `an answer to ${name}`, task);
  if (!('outcome' in result)) return result;
  const { answer, status = 0 } = result.outcome;
  memo.isAnnounced = 0;
  if (answer === 'nak') {
    if (++memo.naks === MOST_TRIES) return { wanted: `ACK for ${name}`, seen: `NAK, ${MOST_TRIES} times` };
  } else if (asksStatus && status !== STATUSES.success) {
    return { wanted: `success for ${describeCommand(command.data, command.address)}`, seen: formatStatus(status) };
  } else {
    memo.packet++;
    memo.naks = 0;
  }
  return sendPackets(download, task);
}

function sendImage(download: Download, task: CommandTask): StepResult {
  if (!('packet' in task.memo)) {
    const result = perform({ kind: 'sync', ifNeeded: true }, 'a loader', task);
    if (!('outcome' in result)) return result;
    Object.assign(task.memo, { packet: 0, naks: 0 });
  }
  return sendPackets(download, task);
}

export const loaderFlash: Command<{ image: string; dataSize: number }, Download> = {
  keywords: ['loader'],
  syntax: 'loader flash "IMAGE" [at ADDRESS] [by BYTES]',
  help: 'Sends a whole image: auto-baud if the loader waits for it, DOWNLOAD and SEND_DATA, each with GET_STATUS. It repeats a packet after a NAK.',
  monitors: [LoaderMonitor],
  takesTurns: true,
  subject: 'flash',
  parse(reader) {
    const image = readImageName(reader);
    const most = LARGEST_PACKET - HEADER_SIZE - 1;
    return { image, dataSize: reader.optional('by') ? reader.integer('a size', 1, most) : DEFAULT_DATA_SIZE };
  },
  async prepare({ image, dataSize }, context, files) {
    const { path, address } = splitImageAddress(image);
    const parsed = parseImage(await files.read(path, MAX_IMAGE_FILE_SIZE), path, address);
    const firmware = combineImages([parsed], context.machine.memoryMap);
    if (firmware.sram.length > 0) {
      throw new InputError(`${path} has content at ${hex(firmware.sram[0].address)}, but a loader writes only flash.`);
    }
    await files.addSymbols?.(parsed);
    return { transfers: transfersOf(firmware.flash), dataSize, entry: resetVectorOf(firmware) };
  },
  step: inTurn(sendImage, { isFlash: true }),
};
