/** The enumerators of a variable's type, by their values. */
export type ValueNames = Readonly<Partial<Record<number, string>>>;

export const valueText = (value: number, names?: ValueNames): string =>
  names?.[value] ?? String(Number.isInteger(value) ? value : +value.toPrecision(6));
