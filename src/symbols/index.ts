// The model of a program, without the reader in symbols.ts, which a plain run does not load.
export * from './lines/paths';
export * from './model';
export * from './names/names';
export * from './types/types';
