import type { PanelInput } from '../adapter/panel/arguments';
import { Listeners } from '../engine';
import type { ExtensionMessage, Preferences, RequestMessage, Requests, PanelStatus } from '../extension/panel/messages';

export type Args<Name extends keyof Requests> = Requests[Name]['arguments'];
export type Result<Name extends keyof Requests> = Requests[Name]['result'];

declare function acquireVsCodeApi(): { postMessage(message: RequestMessage): void };

const api = acquireVsCodeApi();
const waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
/** Ids start at the time, so that a late answer to an earlier page is not taken for ours. */
let nextId = Date.now();

/** What the extension last said. */
export const known: { status: PanelStatus; preferences: Preferences } = {
  status: { session: '', state: 'ended' },
  preferences: {},
};

/** The machine may have changed, other than by running. */
export const onChange = new Listeners();

window.addEventListener('message', ({ data }: MessageEvent<ExtensionMessage>) => {
  if ('status' in data) {
    known.status = data.status;
    return onChange.emit();
  }
  const asker = waiting.get(data.id);
  waiting.delete(data.id);
  if (data.error === undefined) asker?.resolve(data.result as never);
  else asker?.reject(new Error(data.error));
});

for (const type of ['focus', 'blur'])
  window.addEventListener(type, () => void request('focus', { hasFocus: type === 'focus' }));

export function request<Name extends keyof Requests>(name: Name, args: Args<Name>): Promise<Result<Name>> {
  return new Promise((resolve, reject) => {
    waiting.set(nextId, { resolve, reject });
    api.postMessage({ id: nextId++, name, args });
  });
}

/** A request on the user's behalf: a failure is shown to them. */
export function act<Name extends keyof Requests>(name: Name, args: Args<Name>): Promise<Result<Name> | undefined> {
  return request(name, args).catch(({ message }: Error) => request('complain', { message }));
}

export function send(input: PanelInput): void {
  if (known.status.state !== 'ended') void act('lm3s/panel/input', input);
}
