import type { JSX } from 'preact';
import type { Drawing } from '../../boards/description';

const steps = (count: number, first: number, pitch: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index * pitch);

const LEGS = steps(13, -27, 4.5)
  .map((at) => `M${at} -40v80M-40 ${at}h80`)
  .join('');

/** A connector's shell, and the outline of its opening, which starts 7 units in. */
const CONNECTORS = [
  { name: 'USB', width: 34, height: 30, opening: 'h20v9l-3 4h-14l-3-4z' },
  { name: 'Ethernet', width: 48, height: 40, opening: 'h34v20h-9v7h-16v-7h-9z' },
] as const;

/** All of the board that never changes. */
export function Artwork({ drawing, part }: { drawing: Drawing; part: string }): JSX.Element {
  const { width, height, tracks, headers, connectors, chip } = drawing;
  return (
    <g aria-hidden="true">
      <rect class="pcb" x="1" y="1" width={width - 2} height={height - 2} rx="12" />
      <path class="track" d={tracks} />
      {[18, width - 18].map((cx) => [18, height - 18].map((cy) => <circle class="hole" cx={cx} cy={cy} r="6" />))}
      {headers.map(({ x, y, holes }) =>
        steps(holes, y, 14).map((cy) => <circle class="hole" cx={x} cy={cy} r="2.5" />),
      )}
      {CONNECTORS.map(({ name, opening, ...size }) => {
        const x = connectors[name];
        if (x === undefined) return null;
        return (
          <>
            <rect class="metal" x={x} y="1" {...size} rx="2" />
            <path class="socket" d={`M${x + 7} 1${opening}`} />
            <text x={x + size.width / 2} y="55">
              {name}
            </text>
          </>
        );
      })}
      <g transform={`translate(${chip.x} ${chip.y})`}>
        <path class="legs" d={LEGS} />
        <rect class="chip" x="-34" y="-34" width="68" height="68" rx="3" />
        <circle class="chip-mark" cx="-26" cy="-26" r="2" />
        <text class="chip-name" y="3">
          {part}
        </text>
      </g>
    </g>
  );
}
