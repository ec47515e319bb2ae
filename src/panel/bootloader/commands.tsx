import type { JSX } from 'preact';
import type { LoaderView } from '../../adapter/bootloader/protocol';
import { Icon } from '../controls';
import { act, onChange, request } from '../extension';
import { usePreference, useStatus } from '../hooks';

const INITIAL_VALUES = { address: '0x800', size: '8', data: '00 10 00 20 09 08 00 00', entry: '' };

interface CommandsProps {
  readonly view: LoaderView;
  /** Called after each command, with the error if it was refused. */
  readonly onSent: (refusal: string | undefined) => void;
}

export function Commands({ view, onSent }: CommandsProps): JSX.Element {
  const disabled = useStatus().state === 'ended';
  const [values, setValues] = usePreference('loader', INITIAL_VALUES);

  async function send(command: string): Promise<void> {
    const refusal = await request('lm3s/panel/loaderCommand', { command }).catch((error: Error) => error);
    onSent(refusal instanceof Error ? refusal.message : undefined);
    onChange.emit();
  }

  async function download(): Promise<void> {
    const { path } = (await act('chooseDownload', {})) ?? {};
    if (path) await send(`flash "${path}"${/\.bin$/i.test(path) ? ` at ${values.address}` : ''}`);
  }

  const button = (label: string, title: string, command: string): JSX.Element => (
    <button type="button" class="command" title={title} disabled={disabled} onClick={() => send(command)}>
      {label}
    </button>
  );

  const field = (key: keyof typeof values, label: string, placeholder = label): JSX.Element => (
    <input
      class={key}
      aria-label={label}
      title={label}
      placeholder={placeholder}
      spellcheck={false}
      value={values[key]}
      onInput={({ currentTarget }) => setValues({ ...values, [key]: currentTarget.value })}
    />
  );

  return (
    <div class="loader-commands" role="group" aria-label="Loader commands">
      <span>
        <select
          aria-label="Port"
          disabled={disabled}
          value={view.port}
          onChange={({ currentTarget }) => send(`port ${currentTarget.value}`)}
        >
          <option value="uart0">UART0</option>
          <option value="ssi0">SSI0</option>
        </select>
        {button('Auto-baud', 'Send 55 55, from which the loader learns the baud rate', 'sync')}
      </span>
      {button('Ping', 'Send PING', 'ping')}
      {button('Get Status', 'Ask how the last command went', 'status')}
      {button('Reset', 'Have the loader reset the chip', 'reset')}
      <span class="joined">
        {button(
          'Download',
          'Erase this many bytes from this address, for the data that follows',
          `download ${values.address} ${values.size}`,
        )}
        {field('address', 'Address')}
        {field('size', 'Size')}
      </span>
      <span class="joined">
        {button('Send Data', 'Program these bytes at the next address', `data ${values.data}`)}
        {field('data', 'Data, in hexadecimal')}
      </span>
      <span class="joined">
        {button('Run', 'Jump to this address, or else to the reset vector of the last image', `run ${values.entry}`)}
        {field('entry', 'Address to run', 'reset vector')}
      </span>
      <button
        type="button"
        class="text-button"
        disabled={disabled}
        title="Give the next packet a wrong checksum"
        aria-label="Corrupt the Next Checksum"
        aria-pressed={view.corruptsNext}
        onClick={() => send('corrupt')}
      >
        <Icon name="zap" />
        Corrupt
      </button>
      <button
        type="button"
        class="text-button"
        title="ELF, Intel HEX or S-record. A .bin file goes to the address above."
        disabled={disabled}
        onClick={download}
      >
        <Icon name="desktop-download" />
        Download an Image…
      </button>
    </div>
  );
}
