/** One microcontroller of the family, as plain data. */
export interface Part {
  /** As the data sheet writes it, in capitals. */
  readonly name: string;
  /** In bytes. */
  readonly flashSize: number;
  readonly sramSize: number;
}
