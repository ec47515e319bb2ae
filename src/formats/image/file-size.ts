import { InputError } from '../../engine';

export function checkFileSize(name: string, size: number, limit: number): void {
  if (size <= limit) return;
  throw new InputError(`${name} is too large: it has ${size} bytes, and the limit is ${limit >> 20} MB.`);
}
