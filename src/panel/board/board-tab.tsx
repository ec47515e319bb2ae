import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { boardNamed, devicesOn, type BoardName } from '../../boards';
import type { Drawing, Position } from '../../boards/description';
import { formatFrequency } from '../../engine';
import { IconButton } from '../controls';
import { send } from '../extension';
import { useStatus, useView } from '../hooks';
import { Artwork } from './artwork';
import { Led, PushButton, Screen, Speaker } from './parts';
import { paintScreen, SCREEN_SIZE } from './screen';
import { useTone } from './tone';

const hold = (button: string, held: boolean): void => send({ kind: 'button', button, held });

/** The keys work wherever the focus is, unless a control there has a use for them. */
function BoardKeys({ drawing: { devices } }: { drawing: Drawing }): null {
  useEffect(() => {
    const buttonOf = (key: string): string | undefined =>
      Object.keys(devices).find((name) => devices[name].keys?.includes(key));
    const down = new Set<string>();
    const release = (button: string | undefined): void => {
      if (button && down.delete(button)) hold(button, false);
    };
    const onDown = (event: KeyboardEvent): void => {
      const button = buttonOf(event.key);
      const isTaken = ['Enter', ' '].includes(event.key) && event.target instanceof HTMLButtonElement;
      if (!button || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      if (!down.has(button)) hold(button, true);
      down.add(button);
    };
    const listening = new AbortController();
    const { signal } = listening;
    window.addEventListener('keydown', onDown, { signal });
    window.addEventListener('keyup', ({ key }) => release(buttonOf(key)), { signal });
    window.addEventListener('blur', () => down.forEach(release), { signal });
    return () => listening.abort();
  }, [devices]);
  return null;
}

export function BoardTab(): JSX.Element {
  const { state } = useStatus();
  const [isMuted, setMuted] = useState(true);
  const canvas = useRef<HTMLCanvasElement>(null);
  const painted = useRef<string>(undefined);
  const latest = useView(
    'lm3s/panel/board',
    {},
    {
      hints: () => ({ screen: painted.current }),
      onAnswer({ board: answer }) {
        if (!answer?.pixels || !canvas.current) return;
        paintScreen(canvas.current, answer.pixels);
        painted.current = answer.screen;
      },
    },
  );
  const board = latest?.board;
  const tone = board?.tone;
  useTone(isMuted || state !== 'running' ? undefined : tone);

  const description = boardNamed(latest?.name as BoardName | undefined);
  const { drawing } = description;
  if (board === null || !drawing) {
    return (
      <p class="notice">
        The {description.name} board has no display, LEDs or buttons. Drive the chip from the Pins tab.
      </p>
    );
  }
  const drawn = (type: string): (Position & { name: string })[] =>
    Object.entries(drawing.devices).flatMap(([name, position]) =>
      devicesOn(description, type).includes(name) ? { name, ...position } : [],
    );
  return (
    <div class="board">
      <BoardKeys drawing={drawing} />
      <svg viewBox={`0 0 ${drawing.width} ${drawing.height}`} role="group" aria-label="Evaluation board">
        <Artwork drawing={drawing} part={description.part} />
        {drawn('ssd1329').map((position) => (
          <Screen {...position}>
            <canvas ref={canvas} {...SCREEN_SIZE} role="img" aria-label="OLED display" />
          </Screen>
        ))}
        {drawn('led').map((led) => (
          <Led {...led} glow={board?.leds[led.name]} />
        ))}
        <PushButton
          {...drawing.resetButton}
          name="reset"
          isHeld={false}
          onHold={(held) => held && send({ kind: 'reset' })}
        />
        {drawn('button').map(({ name, ...position }) => (
          <PushButton
            {...position}
            name={name}
            isHeld={board?.held.includes(name) ?? false}
            onHold={(held) => hold(name, held)}
          />
        ))}
        {drawn('speaker').map((position) => (
          <Speaker {...position} isSounding={tone !== undefined} />
        ))}
      </svg>
      <footer>
        <span class="hint">
          <kbd>←</kbd> <kbd>↑</kbd> <kbd>↓</kbd> <kbd>→</kbd> and <kbd>Enter</kbd> press the buttons
        </span>
        <span class="tone">{tone && formatFrequency(Math.round(tone.hertz))}</span>
        <IconButton
          icon={isMuted ? 'mute' : 'unmute'}
          label={isMuted ? 'Unmute the Speaker' : 'Mute the Speaker'}
          onClick={() => setMuted(!isMuted)}
        />
      </footer>
    </div>
  );
}
