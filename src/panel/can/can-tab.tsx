import type { JSX } from 'preact';
import type { CanView } from '../../debugger/hardware/can-log';
import { hex, SECOND } from '../../engine';
import { Icon, onKeys } from '../controls';
import { send } from '../extension';
import { usePreference, useStatus, useView } from '../hooks';

const PERIOD_MS = 150;

function FrameRow({ number, time, sender, frame }: CanView['frames'][number]): JSX.Element {
  const { id, extended, remote, dlc, data } = frame;
  return (
    <tr>
      <td class="number value">{number}</td>
      <td class="number">{(time / SECOND).toFixed(6)}</td>
      <td>{sender}</td>
      <td class="code">{hex(id, extended ? 8 : 3)}</td>
      <td class="number">{dlc}</td>
      <td class="code data">{remote ? 'remote' : data.map((byte) => hex(byte, 2).slice(2)).join(' ')}</td>
    </tr>
  );
}

function Sender({ isTesterOn }: { isTesterOn: boolean }): JSX.Element {
  const [text, setText] = usePreference('canFrame', '');
  const hasEnded = useStatus().state === 'ended';
  const submit = (): void => send({ kind: 'can', text });
  return (
    <div class="can-sender">
      <input
        type="text"
        class="code"
        aria-label="Frame to send"
        placeholder="0x123 01 02 03"
        title="An identifier and up to 8 bytes. Also: extended 0x12 FF, or 0x123 remote 2"
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
        onKeyDown={onKeys({ Enter: submit })}
      />
      <button type="button" class="text-button" disabled={hasEnded || text.trim() === ''} onClick={submit}>
        <Icon name="send" />
        Send
      </button>
      <label title="Keep the tester on the bus. A frame that no node acknowledges is never complete.">
        <input
          type="checkbox"
          checked={isTesterOn}
          disabled={hasEnded}
          onChange={({ currentTarget }) => send({ kind: 'can-node', present: currentTarget.checked })}
        />
        Acknowledge
      </label>
    </div>
  );
}

export function CanTab(): JSX.Element | null {
  const view = useView('lm3s/panel/can', {}, { periodMs: PERIOD_MS });
  if (!view) return null;
  const { controller, isTesterOn, waiting, frames } = view;
  return (
    <div class="can">
      <Sender isTesterOn={isTesterOn} />
      <div class="can-frames">
        {frames.length === 0 ? (
          <p class="notice">No frame has been sent and acknowledged yet.</p>
        ) : (
          <table aria-label="CAN frames, the newest first">
            <thead>
              <tr>
                <th class="number">No.</th>
                <th class="number">Time (s)</th>
                <th>From</th>
                <th>ID</th>
                <th class="number">DLC</th>
                <th>Data</th>
              </tr>
            </thead>
            <tbody>
              {frames.map((row) => (
                <FrameRow key={row.number} {...row} />
              ))}
            </tbody>
          </table>
        )}
      </div>
      <footer class="hint">
        <span>CAN0: {controller}</span>
        {waiting > 0 && <span>{waiting} waiting to be sent</span>}
      </footer>
    </div>
  );
}
