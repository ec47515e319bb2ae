// What the look-ups use of DWARF.
export * from './constants';
export * from './debug-info';
export * from './die';
export * from './environment';
export * from './expression';
export * from './lists';
export * from './reader';
