import type { JSX } from 'preact';
import type { Row } from '../../debugger/logic/model';
import { SUPPLY_VOLTS } from '../../chip/pins';
import { valueText } from '../../debugger/trace/value-text';
import { xOf, type Scale } from './scale';

const [TOP, BOTTOM] = [7, 57];

interface CurvesProps {
  readonly row: Row;
  readonly scale: Scale;
  readonly isVoltage: boolean;
}

/** A variable fills the height with what is in sight. A voltage always has room for the supply. */
export function Curves({ row: { curves = [], names }, scale, isVoltage }: CurvesProps): JSX.Element | null {
  const values = curves.flatMap((curve) => curve.values);
  if (values.length === 0) return null;
  if (isVoltage) values.push(0, SUPPLY_VOLTS);
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const yOf = (value: number): number => BOTTOM - (BOTTOM - TOP) * (high > low ? (value - low) / (high - low) : 0.5);
  const path = curves.flatMap(({ times, values }) =>
    times.map((time, index) => `${index === 0 ? 'M' : 'L'}${xOf(scale, time)} ${yOf(values[index])}`),
  );
  return (
    <>
      <path class="line" d={path.join('')} />
      {[...new Set([low, high])].map((value) => (
        <text class="bound" x="4" y={yOf(value) + (value === low ? -8 : 2)}>
          {isVoltage ? `${+value.toFixed(2)} V` : valueText(value, names)}
        </text>
      ))}
    </>
  );
}
