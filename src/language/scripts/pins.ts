import { DEFAULT_PART } from '../../chip/parts';

/** Such as "PF0, also PWM0: pin 47 of the package". */
export function describePin(word: string): string | undefined {
  const wanted = word.toLowerCase();
  const pin = DEFAULT_PART.pins.find(({ name, functionName }) =>
    [name, functionName].some((each) => each?.toLowerCase() === wanted),
  );
  return pin && `${pin.name}${pin.functionName ? `, also ${pin.functionName}` : ''}: pin ${pin.number} of the package`;
}
