import type { JSX } from 'preact';
import type { Channel, Row } from '../../debugger/logic/model';
import type { Annotation } from '../../debugger/trace/decoders';
import type { Outline } from '../../debugger/trace/track';
import { valueText } from '../../debugger/trace/value-text';
import { FLOATING } from '../../formats/vcd';
import { xOf, type Scale } from './scale';

const [TOP, MIDDLE, BOTTOM] = [6, 14, 22];
const CHARACTER_WIDTH = 6.7;

interface Extent {
  readonly left: number;
  readonly right: number;
}

type Piece = Extent & { readonly value: number | null };
type Word = Extent & Pick<Annotation, 'text' | 'kind'>;

const piecesOf = ({ times, values }: Outline, scale: Scale, end: number): Piece[] =>
  values.map((value, index) => ({ left: xOf(scale, times[index]), right: xOf(scale, times[index + 1] ?? end), value }));

const block = ({ left, right }: Extent): string => `M${left} ${TOP}H${Math.max(right, left + 1)}V${BOTTOM}H${left}z`;
const blocks = (pieces: Piece[], value: number | null): string =>
  pieces.flatMap((piece) => (piece.value === value ? block(piece) : [])).join('');

function Levels({ pieces }: { pieces: Piece[] }): JSX.Element {
  const floats = ({ value }: Piece): boolean => value !== null && value >= FLOATING;
  const yOf = (piece: Piece): number => (floats(piece) ? MIDDLE : piece.value ? TOP : BOTTOM);
  const line = pieces.map((piece, index) => {
    const [{ left, right, value }, y] = [piece, yOf(piece)];
    if (value === null) return `M${right} ${y}`;
    return `${index === 0 ? `M${left} ${y}` : `V${y}`}${floats(piece) ? `M${right} ${y}` : `H${right}`}`;
  });
  const floating = pieces.filter(floats).map(({ left, right }) => `M${left} ${MIDDLE}H${right}`);
  return (
    <>
      <path class="fill" d={blocks(pieces, 1)} />
      <path class="crowd" d={blocks(pieces, null)} />
      <path class="line" d={line.join('')} />
      {floating.length > 0 && <path class="floating" d={floating.join('')} />}
    </>
  );
}

/** The whole text, or else its first word, or else that without its 0x or quotes. */
function fitting(text: string, width: number): string | undefined {
  const word = /^'.+'|^\S+/.exec(text)?.[0] ?? text;
  const choices = [text, word, word.replace(/^0x|^'|'$/g, '')];
  return choices.find((choice) => choice.length * CHARACTER_WIDTH + 2 <= width);
}

/** Words too narrow to point at are drawn as one path. */
function Words({ words, width }: { words: Word[]; width: number }): JSX.Element {
  const isWide = ({ left, right }: Word): boolean => right - left >= 5;
  return (
    <>
      <path class="crowd" d={words.flatMap((word) => (isWide(word) ? [] : block(word))).join('')} />
      {words.filter(isWide).map(({ left, right, text, kind }) => {
        const [from, to] = [Math.max(left, 0), Math.min(right, width)];
        return (
          <g class={`word ${kind}`}>
            <title>{text}</title>
            <rect x={left + 0.5} y={TOP - 1} width={right - left - 1} height={BOTTOM - TOP + 2} rx="3" />
            <text x={(from + to) / 2} y={MIDDLE}>
              {fitting(text, to - from)}
            </text>
          </g>
        );
      })}
    </>
  );
}

interface WaveProps {
  readonly channel: Channel;
  readonly row: Row;
  readonly scale: Scale;
  readonly end: number;
}

export function Wave({ channel, row: { outline, annotations = [], names }, scale, end }: WaveProps): JSX.Element {
  const pieces = outline ? piecesOf(outline, scale, end) : [];
  if (channel.kind === 'pin' || channel.kind === 'interrupt') return <Levels pieces={pieces} />;
  const words: Word[] =
    channel.kind === 'variable'
      ? pieces.flatMap(({ value, ...place }) =>
          value === null ? [] : { ...place, text: valueText(value, names), kind: 'data' },
        )
      : annotations.map(({ start, end, ...rest }) => ({ left: xOf(scale, start), right: xOf(scale, end), ...rest }));
  return (
    <>
      <path class="crowd" d={blocks(pieces, null)} />
      <Words words={words} width={scale.width} />
    </>
  );
}
