import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { formatFrequency } from '../../engine/format';
import { IconButton } from '../controls';
import { send } from '../extension';
import { useStatus, useView } from '../hooks';
import { Artwork, BOARD, SCREEN } from './artwork';
import { Led, PushButton, Speaker } from './parts';
import { paintScreen, SCREEN_SIZE } from './screen';
import { useTone } from './tone';

const KEYS: Partial<Record<string, string>> = {
  ArrowUp: 'up',
  ArrowDown: 'down',
  ArrowLeft: 'left',
  ArrowRight: 'right',
  Enter: 'select',
  ' ': 'select',
};

const PLACES: Record<string, readonly [x: number, y: number, arrow?: number]> = {
  up: [84, 332, 0],
  left: [46, 370, 270],
  right: [122, 370, 90],
  down: [84, 408, 180],
  select: [336, 400],
};

const hold = (button: string, held: boolean): void => send({ kind: 'button', button, held });

/** The keys work wherever the focus is, unless a control there has a use for them. */
function BoardKeys(): null {
  useEffect(() => {
    const down = new Set<string>();
    const release = (button: string | undefined): void => {
      if (button && down.delete(button)) hold(button, false);
    };
    const onDown = (event: KeyboardEvent): void => {
      const button = KEYS[event.key];
      const isTaken = button === 'select' && event.target instanceof HTMLButtonElement;
      if (!button || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      if (!down.has(button)) hold(button, true);
      down.add(button);
    };
    const listening = new AbortController();
    const { signal } = listening;
    window.addEventListener('keydown', onDown, { signal });
    window.addEventListener('keyup', ({ key }) => release(KEYS[key]), { signal });
    window.addEventListener('blur', () => down.forEach(release), { signal });
    return () => listening.abort();
  }, []);
  return null;
}

export function BoardTab(): JSX.Element {
  const { state } = useStatus();
  const [isMuted, setMuted] = useState(true);
  const canvas = useRef<HTMLCanvasElement>(null);
  const painted = useRef<string>(undefined);
  const board = useView(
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
  )?.board;
  const tone = board?.tone;
  useTone(isMuted || state !== 'running' ? undefined : tone);

  if (board === null) {
    return <p class="notice">The bare board has no display, LEDs or buttons. Drive the chip from the Pins tab.</p>;
  }
  return (
    <div class="board">
      <BoardKeys />
      <svg viewBox={`0 0 ${BOARD.width} ${BOARD.height}`} role="group" aria-label="Evaluation board">
        <Artwork />
        <foreignObject {...SCREEN}>
          <canvas ref={canvas} {...SCREEN_SIZE} role="img" aria-label="OLED display" />
        </foreignObject>
        <Led x={170} y={27} name="Status" glow={board?.leds.status} />
        <Led x={230} y={27} name="Link" glow={board?.leds.link} />
        <Led x={276} y={27} name="Activity" glow={board?.leds.activity} />
        <PushButton x={110} y={27} name="reset" isHeld={false} onHold={(held) => held && send({ kind: 'reset' })} />
        {(Object.keys(PLACES) as string[]).map((name) => {
          const [x, y, arrow] = PLACES[name];
          const isHeld = board?.held.includes(name) ?? false;
          return <PushButton {...{ x, y, arrow, name, isHeld }} onHold={(held) => hold(name, held)} />;
        })}
        <Speaker x={336} y={338} isSounding={tone !== undefined} />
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
