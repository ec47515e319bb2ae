import * as vscode from 'vscode';
import { changeBreakpointName, pathName, watchedPath } from '../../debugger/registers/register-path';
import type { Models } from '../views/messages';

/** An extension cannot add a data breakpoint, so these are function breakpoints with a name that the adapter knows. */
function registerBreakpoints(): { row: string; breakpoint: vscode.Breakpoint }[] {
  return vscode.debug.breakpoints.flatMap((breakpoint) => {
    const path = breakpoint instanceof vscode.FunctionBreakpoint && watchedPath(breakpoint.functionName);
    return path ? { row: pathName(path).toUpperCase(), breakpoint } : [];
  });
}

/** By upper-case row name. */
export function watchedRows(): Models['peripherals']['watched'] {
  const watched: Record<string, 'enabled' | 'disabled'> = {};
  for (const { row, breakpoint } of registerBreakpoints()) {
    if (watched[row] !== 'enabled') watched[row] = breakpoint.enabled ? 'enabled' : 'disabled';
  }
  return watched;
}

export function breakOnChange(name: string): void {
  if (name.toUpperCase() in watchedRows()) return;
  vscode.debug.addBreakpoints([new vscode.FunctionBreakpoint(changeBreakpointName(name))]);
}

/** Removes the breakpoints of one row, or of all. */
export function removeBreaks(name?: string): void {
  const chosen = registerBreakpoints().filter(({ row }) => name === undefined || row === name.toUpperCase());
  vscode.debug.removeBreakpoints(chosen.map(({ breakpoint }) => breakpoint));
}
