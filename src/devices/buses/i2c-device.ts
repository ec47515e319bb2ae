/** A slave on the board's bus. It is a view of plain state, made anew whenever it is needed. */
export interface I2cDevice {
  /** One of its addresses is on the bus. Return true to acknowledge. */
  addressed(address: number): boolean;
  write(byte: number): void;
  read(): number;
  /** The transfer ended with a STOP, not with another START. */
  stopped?(): void;
}

/** What the state of every device has. */
export interface I2cDeviceState {
  readonly kind: string;
  readonly address: number;
  /** It answers to this many addresses, from `address` on. */
  readonly addressCount: number;
}
