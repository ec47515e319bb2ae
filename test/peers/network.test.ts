import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import path from 'node:path';
import { dial, exchange, portIn, TCP_ECHO } from '../support/sockets';
import { cli, scratch, startCli } from '../support/cli';
import { runTool } from './core/qemu';

async function fieldsIn(file, filter, ...fields) {
  const checks = ['ip', 'tcp'].flatMap((protocol) => ['-o', `${protocol}.check_checksum:TRUE`]);
  const columns = fields.flatMap((field) => ['-e', field]);
  const { stdout } = await runTool('tshark', ['-n', '-r', file, ...checks, '-Y', filter, '-T', 'fields', ...columns]);
  return stdout.split('\n').flatMap((line) => (line ? line.trim().replaceAll('\t', ' ') : []));
}

async function whileRunning(args, use) {
  const run = startCli(['run', TCP_ECHO, ...args]);
  try {
    await use(run);
  } finally {
    run.child.kill('SIGINT');
    await run.ended;
  }
}

const portOf = async (run) => portIn((await run.seen('stderr', /listening.*\n/))[0]);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A QEMU with no machine, whose hub joins a stream socket to its user network, which is kept from reaching out. */
async function withQemu(stream, use) {
  const port = await freePort();
  const user = `user,id=u,restrict=on,ipv6=off,net=192.168.1.0/24,hostfwd=tcp:127.0.0.1:${port}-192.168.1.50:7`;
  const devices = [user, `stream,id=s,${stream}`, 'hubport,id=a,hubid=0,netdev=u', 'hubport,id=b,hubid=0,netdev=s'];
  const args = ['-M', 'none', '-display', 'none', '-monitor', 'stdio', ...devices.flatMap((each) => ['-netdev', each])];
  const qemu = spawn('qemu-system-arm', args, { timeout: 60_000 });
  try {
    await once(qemu.stdout, 'data');
    await use(port);
  } finally {
    qemu.kill();
  }
}

async function expectEcho(port) {
  const client = dial(port);
  client.socket.write('through qemu');
  await client.hears('THROUGH QEMU');
  client.socket.destroy();
}

describe('QEMU, on a stream socket', () => {
  it('connects to --net tcp:PORT, and its TCP talks to the firmware', () =>
    whileRunning(['--net', 'tcp:0'], async (run) =>
      withQemu(`server=off,addr.type=inet,addr.host=127.0.0.1,addr.port=${await portOf(run)}`, expectEcho),
    ));

  it('is reached by --net connect:PORT', async () => {
    const link = await freePort();
    await withQemu(`server=on,addr.type=inet,addr.host=127.0.0.1,addr.port=${link}`, (port) =>
      whileRunning(['--net', `connect:${link}`], () => expectEcho(port)),
    );
  });

  it('is reached by --net unix:PATH', async () => {
    const link = path.join(scratch(), 'link');
    await withQemu(`server=on,addr.type=unix,addr.path=${link}`, (port) =>
      whileRunning(['--net', `unix:${link}`], () => expectEcho(port)),
    );
  });
});

describe('tcpdump, reading --pcap', () => {
  const CAN = path.join(__dirname, '../firmware/can.elf');
  const tcpdump = (file) => runTool('tcpdump', ['-n', '-r', file]);

  it('lists Ethernet frames', async () => {
    const file = path.join(scratch(), 'out.pcap');
    await whileRunning(['--forward', '0:192.168.1.50:7', '--pcap', file], async (run) =>
      assert.equal(await exchange(await portOf(run), 'hi'), 'HI'),
    );
    assert.match(
      (await tcpdump(file)).stdout,
      /IP 192\.168\.1\.50\.7 > 192\.168\.1\.49\.\d+: Flags \[P\.\].* length 2/,
    );
  });

  it('lists CAN frames', async () => {
    const cwd = scratch({ 'can.lm3s': 'wait 10ms\nsend can 0x123 AB CD\nwait 5ms\n' });
    await cli(['run', CAN, '--script', 'can.lm3s', '--pcap', 'out'], { cwd });
    const { stdout, stderr } = await tcpdump(path.join(cwd, 'out'));
    assert.match(stderr, /link-type CAN_SOCKETCAN/);
    assert.match(stdout, /0000 0123 0200 0000 abcd[^]*0000 0321/);
  });

  it('takes a capture with no frames', async () => {
    const file = path.join(scratch(), 'out.pcap');
    await cli(['run', CAN, '--for', '1ms', '--pcap', file]);
    assert.equal((await tcpdump(file)).stdout, '');
  });
});

describe('tshark, reading --pcap', () => {
  it('follows a TCP exchange with right checksums, from a file that Ctrl-C has ended', async () => {
    const file = path.join(scratch(), 'out.pcap');
    await whileRunning(['--forward', '0:192.168.1.50:7', '--pcap', file], async (run) =>
      assert.equal(await exchange(await portOf(run), 'hi'), 'HI'),
    );
    const fields = ['ip.src', 'ip.checksum.status', 'tcp.checksum.status', 'tcp.flags', 'tcp.payload'];
    assert.deepEqual((await fieldsIn(file, 'tcp.flags != 0x10', ...fields)).slice(0, 4), [
      '192.168.1.49 1 1 0x0002',
      '192.168.1.50 1 1 0x0012',
      '192.168.1.49 1 1 0x0018 6869',
      '192.168.1.50 1 1 0x0018 4849',
    ]);
  });

  it('lists CAN frames of each kind, at their simulated times', async () => {
    const lines = [
      'wait 5s',
      'send can 0x123 01 02',
      'expect can',
      'send can 0x1ABCDEF FF',
      'send can 7 remote',
      'wait 1ms',
    ];
    const cwd = scratch({ 'can.lm3s': lines.join('\n') });
    await cli(['run', path.join(__dirname, '../firmware/can.elf'), '--script', 'can.lm3s', '--pcap', 'out'], { cwd });
    const fields = ['frame.time_epoch', 'can.id', 'can.flags.xtd', 'can.flags.rtr', 'data.data'];
    const rows = await fieldsIn(path.join(cwd, 'out'), 'can', ...fields);
    assert.deepEqual(
      rows.map((row) =>
        row
          .replace(/^5\.000\d+ /, '')
          .replace('True', '1')
          .replaceAll('False', '0'),
      ),
      [`${0x123} 0 0 0102`, `${0x321} 0 0 0203`, `${0x1abcdef} 1 0 ff`, '7 0 1'],
    );
  });
});
