import { CAN, canPacket, ETHERNET, interfaceBlock, type Link, packetBlock, sectionHeader } from '../../formats/pcap';
import { MAIN_CHIP } from '../../machine/links/can-bus';
import { OutputFile } from '../files';
import type { Session } from '../../session/session';

const MOST_BUFFERED = 256;

/** Streams Ethernet and CAN frames to a file, stamped with simulated time. A replay adds none. */
export async function attachPcap(session: Session, name: string): Promise<void> {
  const { board, inputLog } = session.machine;
  const file = await OutputFile.open(session.files.resolve(name), name);
  const blocks = [sectionHeader()];
  const declared: Link[] = [];
  /** A link is declared at its first frame, since libpcap gives up at an interface of a second type. */
  function interfaceOf(link: Link): number {
    if (declared.includes(link)) return declared.indexOf(link);
    if (declared.length > 0)
      session.frontEnd.notice(`${name} has both Ethernet and CAN frames. Wireshark reads it, but tcpdump cannot.`);
    blocks.push(interfaceBlock(link));
    return declared.push(link) - 1;
  }
  function flush(): undefined {
    if (blocks.length > 0) file.write(Buffer.concat(blocks.splice(0)));
  }
  const record = inputLog.output((link: Link, direction: 'in' | 'out', bytes: Uint8Array, time: number) => {
    if (blocks.push(packetBlock(interfaceOf(link), direction, bytes, time)) > MOST_BUFFERED) flush();
  });
  board.ethernet?.onFrameFromChip.add(({ bytes, time }) => record(ETHERNET, 'out', bytes, time));
  board.ethernet?.onFrameToChip.add(({ bytes, time }) => record(ETHERNET, 'in', bytes, time));
  board.can?.onFrame.add(({ frame, time, sender }) =>
    record(CAN, sender === MAIN_CHIP ? 'out' : 'in', canPacket(frame), time),
  );
  session.beforeStop.add(flush);
  session.attach({
    beforeSlice: flush,
    isCongested: () => file.isCongested,
    finish() {
      // libpcap also refuses a file with no interface.
      if (declared.length === 0) interfaceOf(ETHERNET);
      flush();
      return file.close();
    },
  });
}
