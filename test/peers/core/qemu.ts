import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

export const runTool = (tool, args, options = {}) =>
  promisify(execFile)(tool, args, { maxBuffer: 2 ** 28, timeout: 120_000, ...options });

/** Gives the paths of files in a folder that lasts as long as the enclosing `describe`. */
export function scratchFolder() {
  let folder;
  before(() => (folder = mkdtempSync(path.join(tmpdir(), 'lm3s-peers-'))));
  after(() => rmSync(folder, { recursive: true }));
  return (name) => path.join(folder, name);
}

/** What firmware prints through semihosting under QEMU. It must exit with status 0. */
export async function runOnQemu(image, { board = 'lm3s6965evb', extra = [] } = {}) {
  const quiet = ['-display', 'none', '-monitor', 'none', '-serial', 'null', '-chardev', 'stdio,id=console'];
  const semihosting = ['-semihosting-config', 'enable=on,target=native,chardev=console'];
  return (await runTool('qemu-system-arm', ['-M', board, ...quiet, ...semihosting, '-kernel', image, ...extra])).stdout;
}
