// Reading and writing files safely.
export * from './files';
export * from './firmware-folder';
export * from './output-file';
export * from './pipes';
export * from './replace-file';
export * from './run-files';
