// Firmware images.
export * from './attributes';
export * from './elf';
export * from './firmware';
export * from './image';
export * from './records';
export * from './segments';
