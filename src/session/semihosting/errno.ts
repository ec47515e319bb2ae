/** As newlib numbers them, whatever the host does. */
// prettier-ignore
export const ERRNO = {
  EPERM: 1, ENOENT: 2, EIO: 5, EBADF: 9, EACCES: 13, EFAULT: 14, EEXIST: 17, ENOTDIR: 20, EISDIR: 21, EINVAL: 22,
  EMFILE: 24, EFBIG: 27, ENOSPC: 28, ESPIPE: 29, EROFS: 30, ENOSYS: 88, ENOTEMPTY: 90, ENAMETOOLONG: 91, ELOOP: 92,
} as const;

export type ErrorName = keyof typeof ERRNO;

/** Ends an operation with this in `errno`. It has the shape of a failed system call. */
export class Refusal {
  constructor(readonly code: ErrorName) {}
}

export function errorName(error: unknown): ErrorName {
  const code = (error as { code?: string } | undefined)?.code ?? '';
  return code in ERRNO ? (code as ErrorName) : 'EIO';
}
