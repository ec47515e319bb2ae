import { DEFAULT_PART } from '../../chip/parts';

/** Its name, alternate function and number on the package. */
export function describePin(word: string): string | undefined {
  const wanted = word.toLowerCase();
  const pin = DEFAULT_PART.pins.find(({ name, functionName }) =>
    [name, functionName].some((each) => each?.toLowerCase() === wanted),
  );
  return pin && `${pin.name}${pin.functionName ? `, also ${pin.functionName}` : ''}: pin ${pin.number} of the package`;
}
