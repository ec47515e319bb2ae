// What peripherals and boards use of the pins.
export * from './computed-output';
export * from './drive';
export * from './pin';
export * from './pin-function';
export * from './pin-outside';
export * from './pins';
