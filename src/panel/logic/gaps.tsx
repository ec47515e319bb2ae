import type { JSX } from 'preact';
import type { Gap } from '../../debugger/logic/model';
import { xOf, type Scale } from './scale';

const CHARACTER_WIDTH = 6;
const TEXTS: Record<Gap['reason'], string> = {
  pending: 'not replayed yet',
  forgotten: 'older than the history',
  unrecorded: 'not recorded',
};

/** The pattern that gaps are filled with. The page needs it once. */
export const Hatching = (): JSX.Element => (
  <pattern id="hatching" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
    <rect width="7" height="7" />
    <path d="M3.5 0v7" />
  </pattern>
);

/** Covers the stretches of a row that are not known. */
export function Gaps({ gaps, scale }: { gaps: readonly Gap[]; scale: Scale }): JSX.Element {
  return (
    <>
      {gaps.map(({ from, to, reason }) => {
        const [left, right] = [Math.max(xOf(scale, from), 0), Math.min(xOf(scale, to), scale.width)];
        const text = TEXTS[reason];
        return (
          right > left && (
            <g class={`gap ${reason}`}>
              <title>{text}</title>
              <rect x={left} width={right - left} height="100%" />
              {right - left > text.length * CHARACTER_WIDTH && (
                <text x={(left + right) / 2} y="50%">
                  {text}
                </text>
              )}
            </g>
          )
        );
      })}
    </>
  );
}
