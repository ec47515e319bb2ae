// What the other folders use of the engine.
export * from './clock';
export * from './collections';
export * from './engine';
export * from './fifo';
export * from './format';
export * from './gated-clock';
export * from './input-error';
export * from './input-log';
export * from './listeners';
export * from './register-block';
export * from './register-table';
export * from './scheduler';
export * from './state';
export * from './suggest';
export * from './warnings';
export * from './waveform';
