import assert from 'node:assert/strict';
import path from 'node:path';
import { Nodes } from '../../src/machine/nodes';
import { MILLISECOND } from '../../src/engine/clock';
import { parseScript } from '../../src/script/parser';
import { examplePath, scratch } from '../support/cli';
import { closeClients, launch } from '../support/dap';
import { runScript, simulate } from '../support/session';
import { canChip, EOB, UMASK } from '../support/can-rig';

const [CAN, ECHO] = ['can', 'uart-echo'].map((name) => path.join(__dirname, `../firmware/${name}.elf`));
const HELLO = examplePath('hello');

describe('several chips', () => {
  afterEach(closeClients);

  it('arbitrate on one CAN bus, and acknowledge each other', () => {
    const ids = [0x300, 0x100, 0x200];
    const rigs = ids.map(() => canChip({ partner: false }));
    const [main, ...others] = rigs.map(({ machine }) => machine);
    const nodes = new Nodes(main);
    others.forEach((machine, index) => {
      nodes.add(`n${index}`, machine);
      main.board.can.admit(`n${index}`, machine.board.can);
    });
    const senders = [];
    main.board.can.onFrame.add(({ sender }) => senders.push(sender));
    rigs.forEach((rig, index) => {
      for (const object of [2, 3]) rig.put(object, { id: 0, mask: 0, control: UMASK | (object === 3 ? EOB : 0) });
      rig.request(1, ids[index], [ids[index] >> 8]);
    });
    main.run({ time: MILLISECOND });
    assert.deepEqual(senders, ['n0', 'n1', 'main']);
    const received = rigs.map((rig) => [2, 3].map((object) => rig.fetch(object)[2]).join());
    assert.deepEqual(received, ['1,2', '2,3', '1,3']);
    for (const rig of rigs) assert.deepEqual(['CANSTS', 'CANERR', 'CANTXRQ1'].map(rig.get), [0x18, 0, 0]);
  });

  it("take a script's commands, and have their output labelled", async () => {
    const exchange = 'send can 0x123 01 02\nexpect can 0x321 02 03\n';
    const { failure, notices, output } = await runScript(
      ECHO,
      `node Far "${CAN}" board bare\nwait 1ms\n${exchange}wait 1ms\non far expect answered == 1 within 0s
       ${exchange}${exchange}on FAR expect exit\non far expect console "errors=00000000"`,
    );
    assert.deepEqual([failure, output], [undefined, '']);
    assert.deepEqual(notices, ['[far] errors=00000000', '[far] the firmware exited with status 0']);
  });

  it('talk over UARTs, by the edges on the pins', async () => {
    const script = `node talker "${HELLO}" uart0 to uart0\nexpect uart0 "HELLO"\non talker expect PF0 high`;
    assert.equal((await runScript(ECHO, script)).failure, undefined);
    const chain = `node a "${ECHO}"\nnode b "${HELLO}" uart0 to a uart0\non a expect uart0 "HELLO"`;
    assert.equal((await runScript(CAN, chain)).failure, undefined);
  });

  it('come to the same state in a replay, however it is sliced, and print nothing twice', async () => {
    const script = `node a "${CAN}"\nnode b "${HELLO}" uart0 to uart0\n${'wait 1ms\nsend can 0x123 01\n'.repeat(3)}wait 1s`;
    const { machine, session, notices } = await simulate({ images: [ECHO], script: 's' }, { s: script });
    machine.inputLog.startRecording();
    machine.run({ time: 1.1 * MILLISECOND });
    const start = machine.save();
    machine.run({ time: 30 * MILLISECOND });
    const [end, { cycle }] = [machine.save(), machine.clock];
    machine.restore(start);
    while (machine.clock.cycle < cycle) machine.run({ cycle: Math.min(cycle, machine.clock.cycle + 97) });
    assert.deepEqual(machine.save().parts, end.parts);
    await session.finish();
    assert.deepEqual(notices, ['[a] errors=00000000', '[a] the firmware exited with status 0']);
  });

  it('show their frames in the panel, as far as the debugger stands', async () => {
    const cwd = scratch({ s: `node twin "${CAN}"` });
    const client = await launch({ executable: CAN, cwd, script: 's', runToEntryPoint: 'can0_handler' });
    const send = (text) => client.ask('lm3s/panel/input', { kind: 'can', text });
    const listed = async () => (await client.ask('lm3s/panel/can')).frames.map(({ frame }) => frame.id);
    await assert.rejects(send('0x123 1'), /expected text in quotes, or bytes/);
    const stopped = client.go('configurationDone');
    while (!/500 kbit/.test((await client.ask('lm3s/panel/can')).controller));
    await send('0x123 01');
    await stopped;
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'can0_handler' }] });
    await client.go('continue');
    assert.deepEqual([...new Set(await listed())], [0x321, 0x123]);
    await client.go('reverseContinue');
    assert.equal((await listed()).includes(0x321), false);
  });

  it('have their mistakes named', async () => {
    const mistakes = {
      'node "a.elf"': /expected a node's name/,
      'node a x\nnode A y': /the name a is taken/,
      'node a x uart0 to uart1\nnode b y uart0 to uart1': /uart1 of main is joined to another already/,
      'node a x uart0 to b uart1': /expected main, uart0 or uart1/,
      'on a prss up': /Did you mean "?press/,
    };
    for (const [text, message] of Object.entries(mistakes))
      assert.match(parseScript(text).diagnostics[0].message, message);
    await assert.rejects(runScript(CAN, `node twin "${CAN}"\non twn reset`), /:2:1: there is no node twn.*twin/);
    await assert.rejects(runScript(CAN, 'node twin "absent.elf"'), /Node twin: Cannot read absent.elf/);
  });
});
