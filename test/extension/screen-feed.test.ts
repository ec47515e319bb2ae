import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { ScreenFeed } from '../../src/extension/terminals/screen-feed';

describe("a UART terminal's feed", () => {
  let feed: ScreenFeed;
  let writes: string[];

  /** Time is pretended only for the length of a test, since mocha has timers of its own. */
  const behaviour = (title: string, body: () => void) =>
    it(title, () => {
      mock.timers.enable({ apis: ['setTimeout'] });
      [feed, writes] = [new ScreenFeed(), []];
      feed.connect((text) => writes.push(text));
      try {
        body();
      } finally {
        mock.timers.reset();
      }
    });

  behaviour('writes at most 30 times a second, and loses nothing', () => {
    for (let ms = 0; ms < 1000; ms++) {
      feed.addText('x');
      mock.timers.tick(1);
    }
    assert.ok(writes.length <= 30, `${writes.length} writes`);
    mock.timers.tick(100);
    assert.equal(writes.join(''), 'x'.repeat(1000));
  });

  behaviour('joins a character that arrives in pieces, and returns the carriage at a line feed', () => {
    for (const byte of Buffer.from('25 °C\n')) feed.addBytes(Uint8Array.of(byte));
    mock.timers.tick(100);
    assert.equal(writes.join(''), '25 °C\r\n');
  });

  behaviour('gives a terminal that is opened again the text so far, once', () => {
    feed.addText('one ');
    feed.connect(undefined);
    feed.addText('two');
    const reopened: string[] = [];
    feed.connect((text) => reopened.push(text));
    mock.timers.tick(100);
    assert.deepEqual(reopened, ['one two']);
  });

  behaviour('keeps the end of a flood', () => {
    feed.addText(`${'x'.repeat(1 << 22)}end`);
    assert.ok(writes[0].length < 1 << 18 && writes[0].endsWith('end'));
  });
});
