import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { arpFrame, be32, EVERYONE } from '../../../src/network/packets';
import { RunLoop } from '../../../src/session/run/run-loop';
import { closeClients, launch } from '../../support/dap';
import { simulate } from '../../support/session';
import { GUEST, ip } from '../../network/guest';
import { dial, exchange, portIn, TCP_ECHO } from '../../support/sockets';

/** Runs the echo firmware, unpaced, while `use` talks to it. */
async function serving(options, use) {
  const rig = await simulate({ images: [TCP_ECHO], ...options });
  const loop = new RunLoop(rig.session);
  const running = loop.run((limit) => void rig.machine.run(limit));
  try {
    await use(portIn(rig.notices[0]), rig);
  } finally {
    loop.stop();
    await running;
    await rig.session.finish();
  }
  return rig;
}

describe('a forwarded port', () => {
  afterEach(closeClients);

  it('finds silent firmware, and carries several long exchanges at once', async () => {
    const texts = ['a', 'b', 'c'].map((letter) => Array.from({ length: 1500 }, (_, n) => letter + n).join());
    const { notices } = await serving({ forward: ['0:7'] }, async (port) => {
      const echoes = await Promise.all(texts.map((text) => exchange(port, text)));
      assert.deepEqual(
        echoes,
        texts.map((text) => text.toUpperCase()),
      );
    });
    assert.equal(notices.at(-1), 'the firmware has the address 192.168.1.50');
  });

  it('outlives a client that vanishes, and a reset of the chip, and keeps pace only for a client', async () => {
    await serving({ forward: ['0:192.168.1.50:7'], board: 'bare' }, async (port, { machine, session }) => {
      assert.equal(session.needsWallClock, false);
      const clients = [dial(port), dial(port)];
      for (const { socket } of clients) socket.write('one');
      for (const client of clients) await client.hears('ONE');
      assert.equal(session.needsWallClock, true);
      clients[0].socket.resetAndDestroy();
      machine.board.send({ kind: 'reset' });
      assert.equal(await clients[1].closed, 'ECONNRESET');
      assert.equal(await exchange(port, 'two'), 'TWO');
    });
  });

  it('says why a client is left waiting', async () => {
    const { notices } = await serving({ forward: ['0:172.16.0.9:7'] }, async (port, rig) => {
      dial(port);
      while (rig.notices.length < 2) await new Promise(setImmediate);
    });
    assert.match(notices[1], /a client is waiting, but the firmware has not taken an address/);
  });

  it('says when the port is in use', async () => {
    await serving({ forward: ['0:7'] }, (port) =>
      assert.rejects(simulate({ images: [TCP_ECHO], forward: ['0:7', `${port}:7`] }), /the port is in use/),
    );
  });

  it('sends nothing twice after a step back, and resets a client once the past has been changed', async () => {
    const client = await launch({ executable: TCP_ECHO, forward: '0:192.168.1.50:80' });
    const { url } = client.events.find(({ event }) => event === 'lm3s/webPage').body;
    const browser = dial(Number(new URL(url).port));
    const stopAt = (echoed) =>
      client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'answer', condition: `echoed == ${echoed}` }] });
    async function talk(text, echoed) {
      browser.socket.write(text);
      await stopAt(echoed);
      await client.go(echoed === 3 ? 'configurationDone' : 'continue');
    }
    async function backTo(echoed) {
      await stopAt(echoed);
      await client.go('reverseContinue');
    }
    await talk('one', 3);
    await talk('two', 6);
    await backTo(3);
    await talk('six', 9);
    await browser.hears('TWO');
    assert.equal(browser.received, 'ONETWO');
    await backTo(6);
    await client.ask('evaluate', { expression: 'echoed = 100', context: 'repl' });
    assert.equal(await browser.closed, 'ECONNRESET');
  });
});

describe("Ethernet in QEMU's framing", () => {
  it('takes frames in pieces, passes over those it cannot carry, and outlives garbage', async () => {
    const request = arpFrame('request', GUEST, { ...EVERYONE, ip: ip('192.168.1.50') });
    const { cwd } = await serving({ net: 'tcp:0', pcap: 'out.pcap' }, async (port, { machine }) => {
      const stranger = dial(port);
      stranger.socket.write('GET / HTTP/1.1\r\n');
      await stranger.closed;
      const peer = dial(port);
      await once(peer.socket.setNoDelay(), 'connect');
      while (!machine.chip.blocksOf('phy')[0].hasLink) await new Promise(setImmediate);
      for (const piece of [[0, 0], [0, 0, 0, 0, 0, 1, 9], be32(42), request.subarray(0, 9), request.subarray(9)]) {
        peer.socket.write(Uint8Array.from(piece));
        await new Promise(setImmediate);
      }
      await peer.hears('\xc0\xa8\x01\x32');
      assert.equal(peer.received.slice(0, 10), '\0\0\0\x3c\x02\x01\x01\x01\x01\x01');
    });
    assert.ok(readFileSync(path.join(cwd, 'out.pcap')).includes(Buffer.from(request)));
  });

  it('names the mistake in an option', async () => {
    const mistakes = [
      [{ net: 'udp:1' }, /Use tcp:PORT, connect:PORT or unix:PATH/],
      [{ net: 'tcp:99999' }, /a port is a number/],
      [{ net: 'unix:absent' }, /Cannot join Ethernet to unix:absent: there is no such file/],
      [{ net: 'tcp:0', forward: ['0:80'] }, /either forward or net/],
      [{ pcap: 'no/out.pcap' }, /Cannot write no\/out.pcap/],
    ];
    for (const [options, message] of mistakes)
      await assert.rejects(simulate({ images: [TCP_ECHO], ...options }), message);
  });
});
