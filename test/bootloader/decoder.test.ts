import assert from 'node:assert/strict';
import { MILLISECOND } from '../../src/engine/clock';
import { fieldsOf } from '../../src/bootloader/describe';
import { formatBytes } from '../../src/bootloader/protocol';
import { examplePath } from '../support/cli';
import { openLoader, passes, pattern } from './rig';

describe('the loader decoder', () => {
  const script = `loader download 0x800 6; loader corrupt; loader data 01 02; loader data 01 02
    loader data 03 04 05 06 07; loader status; loader reset; wait 1ms`;
  const exchange = [
    ['DOWNLOAD 6 bytes at 0x800', 'ACK'],
    ['SEND_DATA 2 bytes at 0x800, bad checksum', 'NAK'],
    ['SEND_DATA 2 bytes at 0x800', 'ACK'],
    ['SEND_DATA 5 bytes at 0x802', 'ACK'],
    ['GET_STATUS', 'ACK', 'Status invalid-address (0x43)', 'ACK'],
    ['RESET', 'ACK', 'The chip is reset'],
  ].flat();

  it('lists the exchange on either port, without its padding', async () => {
    assert.deepEqual((await passes(`loader sync; ${script}`)).exchange(), ['Auto-baud', 'ACK', ...exchange]);
    assert.deepEqual((await passes(`loader port ssi0; ${script}`)).exchange(), exchange);
  });

  it('labels each byte, even of a first packet that is damaged', async () => {
    const { decoder } = await passes('loader port ssi0; loader raw 0B 00 21 00 00 08 00 00 00 01 00');
    const fields = fieldsOf(decoder.log.slice(0)[0]).map(
      ({ label, bytes, isWrong }) => `${label} ${formatBytes(bytes)}${isWrong ? '!' : ''}`,
    );
    assert.deepEqual(fields, ['size 0B', 'checksum 00!', 'command 21', 'address 00 00 08 00', 'length 00 00 01 00']);
  });

  it('takes neither a shell on UART0 nor the display on SSI0 for a loader', async () => {
    const options = (name) => ({ loader: false, images: [examplePath(name)] });
    assert.deepEqual(
      (await passes('send uart0 "help me, 3 ## UU\\r"; wait 30ms', options('uart_interrupt'))).exchange(),
      [],
    );
    assert.deepEqual((await passes('wait 30ms', options('oled_buttons'))).exchange(), []);
  });

  it('goes back with the machine, and comes to the same again', async () => {
    const rig = await openLoader('loader flash "data.bin" at 0xC00', {}, { 'data.bin': pattern(1100) });
    const { machine, decoder } = rig;
    const seen = () => structuredClone([rig.exchange(), decoder.progress, [...decoder.pages.subarray(2, 6)]]);
    machine.run({ time: 100 * MILLISECOND });
    const [early, snapshot] = [seen(), machine.save()];
    await rig.finish();
    const [late, { cycle }] = [seen(), machine.clock];
    assert.deepEqual(
      [late[0].length, late[1].address, late[1].bytesLeft, late[2]],
      [2 + 139 * 6, 0xc00 + 1100, 0, [-1, 1024, 76, -1]],
    );
    machine.restore(snapshot);
    assert.deepEqual(seen(), early);
    machine.run({ cycle });
    assert.deepEqual(seen(), late);
  });
});
