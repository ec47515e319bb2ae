import type { JSX } from 'preact';

export const BOARD = { width: 400, height: 450 };
export const SCREEN = { x: 56, y: 74, width: 288, height: 216 };

const HOLES = [18, 382].flatMap((x) => [18, 432].map((y) => [x, y]));
const steps = (count: number, first: number, pitch: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index * pitch);

const LEGS = steps(13, -27, 4.5)
  .map((at) => `M${at} -40v80M-40 ${at}h80`)
  .join('');

const TRACKS = [
  ...steps(5, 201, 9).map((x) => `M${x} 300v34`),
  'M180 356h-22l-24-24h-36',
  'M180 370h-44',
  'M180 384h-22l-24 24h-36',
  'M260 356h18l18-18h20',
  'M260 384h22l16 16h24',
].join('');

/** All of the board that never changes. */
export function Artwork(): JSX.Element {
  return (
    <g aria-hidden="true">
      <rect class="pcb" x="1" y="1" width={BOARD.width - 2} height={BOARD.height - 2} rx="12" />
      <path class="track" d={TRACKS} />
      {HOLES.map(([cx, cy]) => (
        <circle class="hole" cx={cx} cy={cy} r="6" />
      ))}
      {[20, 380].map((cx) => steps(15, 84, 14).map((cy) => <circle class="hole" cx={cx} cy={cy} r="2.5" />))}
      <rect class="metal" x="40" y="1" width="34" height="30" rx="2" />
      <path class="socket" d="M47 1h20v9l-3 4h-14l-3-4z" />
      <text x="57" y="55">
        USB
      </text>
      <rect class="metal" x="312" y="1" width="48" height="40" rx="2" />
      <path class="socket" d="M319 1h34v20h-9v7h-16v-7h-9z" />
      <text x="336" y="55">
        Ethernet
      </text>
      <rect
        class="bezel"
        x={SCREEN.x - 10}
        y={SCREEN.y - 10}
        width={SCREEN.width + 20}
        height={SCREEN.height + 20}
        rx="6"
      />
      <g transform="translate(219 370)">
        <path class="legs" d={LEGS} />
        <rect class="chip" x="-34" y="-34" width="68" height="68" rx="3" />
        <circle class="chip-mark" cx="-26" cy="-26" r="2" />
        <text class="chip-name" y="3">
          LM3S8962
        </text>
      </g>
    </g>
  );
}
