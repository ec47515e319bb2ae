/** A level-sensitive input of the NVIC. Setting it to what it already is costs little. */
export interface InterruptLine {
  set(asserted: boolean): void;
}
