import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import fc from 'fast-check';
import { frame, PACKET_LIMIT, PacketReader } from '../../src/gdb/packets';
import { GdbServer } from '../../src/gdb/server';
import { RunLoop } from '../../src/session/run/run-loop';
import { cli } from '../support/cli';
import { fuzz } from '../support/fuzz';
import { firmwarePath } from '../support/machine';
import { simulate } from '../support/session';
import { addressOf, valueOf } from '../support/jtag-rig';

const FUZZ = fuzz(1, 25);
const portIn = (notices) => Number(/^listening on 127\.0\.0\.1:(\d+)$/.exec(notices[0])[1]);
const hexOf = (name) => addressOf(name).toString(16);
const wordIn = (digits) => Buffer.from(digits, 'hex').readUInt32LE();

/** A connection whose `next` waits for text that matches, and takes all up to its end. */
async function client(port) {
  const socket = connect(port, '127.0.0.1').setNoDelay().setEncoding('latin1');
  let text = '';
  let arrived = () => undefined;
  socket.on('data', (chunk) => ((text += chunk), arrived())).on('error', () => undefined);
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, 'connect');
  async function next(pattern) {
    while (!pattern.test(text)) {
      const isOpen = await Promise.race([new Promise((resolve) => (arrived = () => resolve(true))), closed]);
      assert.ok(isOpen || pattern.test(text), `closed after "${text}"`);
    }
    const match = pattern.exec(text);
    text = text.slice(match.index + match[0].length);
    return match;
  }
  const write = (data) => socket.write(data, 'latin1');
  const reply = async () => (await next(/\$([^#]*)#../))[1];
  return { socket, closed, next, write, reply, ask: (packet) => (write(frame(packet)), reply()) };
}

describe('the GDB server', () => {
  let stop;
  afterEach(() => stop());

  async function start(image = 'counter') {
    const { session, notices, machine } = await simulate({ images: [firmwarePath(image)], board: 'bare' });
    const abort = new AbortController();
    const ended = (await GdbServer.open(session, 0)).run(abort.signal);
    stop = () => (abort.abort(), ended.finally(() => session.finish()));
    const port = portIn(notices);
    return { port, session, machine, ended, gdb: await client(port) };
  }

  it('waits at reset, stops at a breakpoint, goes back to the start, and reports the exit', async () => {
    const { gdb, ended } = await start();
    await gdb.ask('qSupported:hwbreak+');
    assert.equal(wordIn(await gdb.ask('pf')), addressOf('reset_handler'));
    assert.equal(await gdb.ask(`Z1,${hexOf('next')},2`), 'OK');
    assert.equal(await gdb.ask('vCont;c'), 'T05hwbreak:;thread:1;');
    assert.equal(await gdb.ask('s'), 'T05thread:1;');
    assert.deepEqual(
      [await gdb.ask('p0'), await gdb.ask('bs'), await gdb.ask('p0')],
      ['01000000', 'T05thread:1;', '00000000'],
    );
    assert.equal(await gdb.ask('bc'), 'T05replaylog:begin;thread:1;');
    await gdb.ask('c');
    await gdb.ask(`z1,${hexOf('next')},2`);
    assert.equal(await gdb.ask(`M${hexOf('order')},1:03`), 'OK');
    assert.equal(await gdb.ask('c'), 'W07');
    assert.deepEqual(await ended, { reason: 'exit', status: 7 });
  });

  it('runs on after a detach, with the breakpoints gone, until the next client stops it', async () => {
    const { gdb, port, machine } = await start();
    await gdb.ask(`Z0,${hexOf('next')},2`);
    assert.equal(await gdb.ask('D'), 'OK');
    await gdb.closed;
    while (machine.cpu.debugPort.peekWord(addressOf('count')) < 2) await new Promise(setImmediate);
    const second = await client(port);
    assert.equal(await second.ask('?'), 'T05thread:1;');
    const { cycle } = machine.clock;
    await second.ask('g');
    assert.equal(machine.clock.cycle, cycle);
    second.write(`${frame('c')}\x03`);
    assert.equal(await second.reply(), 'T02thread:1;');
  });

  it("tells of a task's stack overflow with a backtrace, as the command line does", async () => {
    const { gdb, session } = await start('debugger/kernel');
    const symbols = await session.symbols();
    const [main, appetite] = ['main', 'appetite'].map((name) => symbols.findSymbol(name).address.toString(16));
    for (const packet of [`Z0,${main},2`, 'c', `M${appetite},4:64000000`]) await gdb.ask(packet);
    const line = Buffer.from((await gdb.ask('c')).slice(1), 'hex').toString();
    assert.match(line, /^Stack overflow: the task "left"[^]*#\d .* in /);
  });

  it('signals a caught reset as a trap, and a caught fault as a segmentation fault', async () => {
    const { gdb, machine } = await start();
    async function signalFrom(caught, pc) {
      await gdb.ask(`qRcmd,${Buffer.from(`catch ${caught} on`).toString('hex')}`);
      machine.writeRegister('pc', pc);
      assert.match(await gdb.ask('c'), /^O/);
      return (await gdb.reply()).slice(0, 3);
    }
    assert.equal(await signalFrom('faults', 0x30000000), 'T0b');
    await gdb.ask('vRun;');
    // STR R1, [R0] and a branch to itself, which set SYSRESETREQ in AIRCR.
    machine.writeMemory(0x20008000, Uint8Array.of(0x01, 0x60, 0xfe, 0xe7));
    machine.writeRegister('r0', 0xe000ed0c);
    machine.writeRegister('r1', 0x05fa0004);
    assert.equal(await signalFrom('resets', 0x20008000), 'T05');
  });

  it('refuses what is damaged, too long or impossible, and says what it does not know', async () => {
    const { gdb } = await start();
    gdb.write('$g#00');
    await gdb.next(/^-$/);
    const refused = [
      `q${'x'.repeat(PACKET_LIMIT)}`,
      'm60000000,4',
      'M20000000,2:00',
      'p17',
      'Hg99',
      'Z2,60000000,4',
      'mxyz',
    ];
    for (const packet of [...refused, 'vFlashErase:3fc00,800', 'vFlashErase:1,400'])
      assert.equal(await gdb.ask(packet), 'E01');
    assert.equal(await gdb.ask('qUnheardOf'), '');
    assert.equal((await gdb.ask('m0,ffffffff')).length, PACKET_LIMIT);
    assert.equal(await gdb.ask('m2000fffe,4'), '0000');
    gdb.write('-');
    assert.equal(await gdb.reply(), '0000');
  });

  it('tells LLDB how watchpoints stop, and where memory is', async () => {
    const { gdb } = await start();
    assert.match(await gdb.ask('qHostInfo'), /;watchpoint_exceptions_received:before;/);
    assert.equal(await gdb.ask('qWatchpointSupportInfo:'), 'num:1024;');
    assert.equal(await gdb.ask('qMemoryRegionInfo:100'), 'start:0;size:40000;permissions:rx;');
    assert.equal(await gdb.ask('qMemoryRegionInfo:40000'), 'start:40000;size:1ffc0000;');
    assert.equal(await gdb.ask('qMemoryRegionInfo:fffffff8'), 'start:fffffff8;size:8;');
  });

  it('removes a breakpoint that LLDB names with another length', async () => {
    const { gdb } = await start();
    for (const packet of [`Z0,${hexOf('main')},2`, `z0,${hexOf('main')},4`, `Z0,${hexOf('next')},2`])
      assert.equal(await gdb.ask(packet), 'OK');
    await gdb.ask('c');
    assert.equal(wordIn(await gdb.ask('pf')), addressOf('next'));
  });

  it('keeps its session while other connections send garbage and vanish', async () => {
    const { gdb, port } = await start();
    await gdb.ask('?');
    const check = async (bytes) => {
      const stray = await client(port);
      stray.socket.write(bytes, () => stray.socket.resetAndDestroy());
      await stray.closed;
      assert.equal(await gdb.ask('qC'), 'QC1');
    };
    await fc.assert(fc.asyncProperty(fc.uint8Array({ minLength: 1, maxLength: 500, size: 'max' }), check), FUZZ);
  });

  it('serves the next client after any packets from one that vanishes', async () => {
    const { port } = await start();
    const verbs =
      'm M X p P G g c s bc bs Z0, Z2, z2, Z4, Hg Hc T ? vCont;s: vFlashErase: vFlashWrite: vFlashDone qRcmd, qXfer:threads:read:: vRun; D';
    const field = fc.oneof(
      fc.constantFrom('0', '1', '4', 'f', '400', '20000000', 'e000edf0', 'ffffffff', '-1', ''),
      fc.string({ unit: 'binary-ascii' }),
    );
    const packet = fc.tuple(
      fc.constantFrom(...verbs.split(' ')),
      fc.array(fc.tuple(field, fc.constantFrom(',', ':', '=')), { maxLength: 3 }),
    );
    const check = async (packets) => {
      const first = await client(port);
      first.socket.end(
        packets.map(([verb, fields]) => frame(verb + fields.flat().slice(0, -1).join(''))).join(''),
        'latin1',
      );
      await first.closed;
      const second = await client(port);
      assert.equal(await second.ask('qAttached'), '1');
      second.socket.destroy();
    };
    await fc.assert(fc.asyncProperty(fc.array(packet, { maxLength: 30, size: 'max' }), check), FUZZ);
  });
});

describe("GDB's framing", () => {
  it('finds a packet after any bytes, wherever the stream is cut', () => {
    const check = (noise, text, cut) => {
      const [reader, stream] = [new PacketReader(), Buffer.from(noise).toString('latin1') + frame(text)];
      const received = [stream.slice(0, cut), stream.slice(cut)].flatMap((chunk) => [...reader.read(chunk)]);
      assert.deepEqual(received.at(-1), { kind: 'packet', text });
    };
    fc.assert(fc.property(fc.uint8Array(), fc.stringMatching(/^[\w,:;]*$/), fc.nat(30), check), fuzz(1, 500));
  });
});

describe('the remote_bitbang server', () => {
  const READ_ID = `Qtr04260404${'0R4'.repeat(32)}`;

  it('reads the chip for each new client, after garbage and after clients that vanish', async () => {
    const { session, notices, machine } = await simulate({ images: [firmwarePath('counter')], jtag: 0 });
    const loop = new RunLoop(session);
    const running = loop.run((limit) => void machine.run(limit));
    const noise = fc.oneof(fc.uint8Array(), fc.string({ unit: fc.constantFrom(...'01234567RBbrt'), size: 'medium' }));
    const check = async (bytes, isRude) => {
      const first = await client(portIn(notices));
      first.socket.write(bytes, () => (isRude ? first.socket.resetAndDestroy() : first.socket.end()));
      await first.closed;
      const second = await client(portIn(notices));
      second.socket.end(READ_ID);
      assert.equal(valueOf([...(await second.next(/[01]{32}/))[0]].map(Number)), 0x3ba00477);
    };
    try {
      await fc.assert(fc.asyncProperty(noise, fc.boolean(), check), FUZZ);
      await check('GET /', false);
      assert.equal(notices.at(-1), 'warning: dropped a JTAG client: "G" is not remote_bitbang.');
    } finally {
      loop.stop();
      await running;
      await session.finish();
    }
  });
});

describe('--gdb and --jtag', () => {
  it('name a port that is in use or is none, and exclude each other', async () => {
    const taken = createServer().listen(0, '127.0.0.1');
    await once(taken, 'listening');
    const port = `${taken.address().port}`;
    const inUse = new RegExp(`^Cannot listen on 127.0.0.1:${port}: .*in use`);
    const cases = [
      [['--gdb', port], inUse],
      [['--jtag', port], inUse],
      [['--gdb', '65536'], /0 to 65535/],
      [['--gdb', '0', '--jtag', '0'], /only one/],
    ];
    const results = await Promise.all(cases.map(([args]) => cli(['run', ...args]))).finally(() => taken.close());
    results.forEach(({ status, stderr }, index) => {
      assert.match(stderr, cases[index][1]);
      assert.equal(status, 2);
    });
  });
});
