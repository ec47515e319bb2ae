import fc from 'fast-check';
import assert from 'node:assert/strict';
import { ACK, FIN, RST, SYN } from '../../src/network/packets';
import { fuzz } from '../support/fuzz';
import { called } from './guest';

const texts = (segments) => segments.map(({ seq, text }) => `${seq}:${text}`);
const flagsOf = (segments) => segments.map(({ flags }) => flags);

describe("the built-in network's TCP", () => {
  it("keeps to the firmware's segment size and window", () => {
    const { accept, say } = called('abcdefghijkl');
    assert.deepEqual(texts(accept({ mss: 3, window: 7 })), ['0:abc', '3:def', '6:g']);
    assert.deepEqual(texts(say({ ack: 3, window: 7 })), ['7:hij']);
  });

  it('sends again what is not acknowledged, at longer and longer intervals, and at last gives up', () => {
    const { accept, say, wait, client } = called('abcdef');
    accept({ mss: 3 });
    say({ ack: 3 });
    const sent = [299, 1, 300, 300, 300].map((time) => texts(wait(time)).join());
    assert.deepEqual(sent, ['', '3:def', '3:def', '', '3:def']);
    assert.deepEqual([flagsOf(wait(60_000)), client.events], [[RST | ACK], ['reset']]);
  });

  it('probes a closed window for as long as the firmware answers', () => {
    const { accept, say, wait } = called('abc');
    assert.deepEqual(accept({ window: 0 }), []);
    for (let count = 0; count < 40; count++) assert.deepEqual([texts(wait(2000)), say({ window: 0 })], [['0:a'], []]);
    assert.deepEqual(texts(say({ window: 9 })), ['0:abc']);
  });

  it('passes on each byte once and in order, across the wrap of the numbers', () => {
    const { accept, say, client } = called();
    accept();
    const segments = [{ text: 'ab' }, { text: 'ab' }, { seq: 5, text: 'f' }, { seq: 1, text: 'bcde' }];
    assert.deepEqual([segments.map((each) => say(each)[0].ack), client.received], [[2, 2, 2, 5], 'abcde']);
  });

  it('closes its window while the client does not read, and says when it opens', () => {
    const { accept, say, wait, client } = called();
    accept();
    client.backlog = 1 << 20;
    const [{ ack, window }] = say({ text: 'a' });
    assert.deepEqual([ack, window, client.received, wait(100_000)], [0, 0, '', []]);
    client.backlog = 0;
    assert.ok(wait(1)[0].window > 0);
  });

  it('lets either side go on sending after the other has ended', () => {
    const first = called();
    first.accept();
    first.client.isDone = true;
    assert.deepEqual(flagsOf(first.wait(1)), [FIN | ACK]);
    first.say({ ack: 1, text: 'late' });
    assert.equal(first.say({ seq: 4, ack: 1, flags: FIN | ACK })[0].ack, 5);
    assert.deepEqual([first.client.received, first.client.events], ['late', ['end', 'orderly']]);

    const second = called();
    second.accept();
    second.say({ flags: FIN | ACK });
    second.client.unsent = 'late';
    assert.deepEqual([texts(second.wait(1)), second.client.events], [['0:late'], ['end']]);
  });

  it('passes a reset on, either way', () => {
    const [first, second] = [called(), called()];
    for (const { accept } of [first, second]) accept();
    first.say({ seq: 1 << 20, flags: RST });
    assert.deepEqual(first.client.events, []);
    first.say({ flags: RST });
    second.client.isBroken = true;
    assert.deepEqual([first.client.events, flagsOf(second.wait(1))], [['reset'], [RST | ACK]]);
    assert.deepEqual([first.network.hasClients, second.network.hasClients], [false, false]);
  });

  it('calls a closed port four times before it resets the client', () => {
    const { say, wait, client } = called();
    const calls = [1, 2, 3, 4].map(() => (say({ flags: RST | ACK }), flagsOf(wait(2000))));
    assert.deepEqual([calls, client.events], [[[SYN], [SYN], [SYN], []], ['reset']]);
  });

  it('delivers all, whatever is lost and however the window moves', () => {
    const text = Array.from({ length: 700 }, (_, n) => n).join();
    const fates = fc.array(fc.record({ loses: fc.nat(3), window: fc.nat(1500) }), { maxLength: 25 });
    const delivers = (script, mss) => {
      const { accept, say, wait, client } = called(text);
      client.isDone = true;
      const line = accept({ mss });
      let [received, hasEnded] = ['', false];
      for (let turn = 0; !hasEnded; turn++) {
        assert.ok(turn < 2000);
        const { loses, window } = script[turn] ?? { loses: 3, window: 1000 };
        const segment = line.shift();
        if (!segment) line.push(...wait(500));
        if (!segment || loses === 0) continue;
        assert.ok(segment.text.length <= mss);
        const known = received.length - segment.seq;
        if (known >= 0) received += segment.text.slice(known, known + window);
        hasEnded = known === 0 && (segment.flags & FIN) !== 0;
        if (loses !== 1) line.push(...say({ ack: received.length, window }));
      }
      assert.equal(received, text);
    };
    fc.assert(fc.property(fates, fc.integer({ min: 60, max: 1600 }), delivers), fuzz(1, 100));
  });
});
