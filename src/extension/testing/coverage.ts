import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { type FileCounts, sumReports } from './lcov';

function detailsOf({ lines, functions }: FileCounts): vscode.FileCoverageDetail[] {
  const at = (line: number): vscode.Position => new vscode.Position(Math.max(line - 1, 0), 0);
  return [
    ...Array.from(lines, ([line, { count, branches }]) => {
      const ways = Array.from(branches.values(), (taken) => new vscode.BranchCoverage(taken));
      return new vscode.StatementCoverage(count, at(line), ways);
    }),
    ...Array.from(functions, ([name, { line, count }]) => new vscode.DeclarationCoverage(name, count, at(line))),
  ];
}

/** One source file's coverage, by all the tests of a run and by each. */
export class SourceCoverage extends vscode.FileCoverage {
  constructor(
    file: string,
    readonly details: vscode.FileCoverageDetail[],
    private readonly byTest: ReadonlyMap<vscode.TestItem, FileCounts>,
  ) {
    const sums = vscode.FileCoverage.fromDetails(vscode.Uri.file(file), details);
    super(sums.uri, sums.statementCoverage, sums.branchCoverage, sums.declarationCoverage, [...byTest.keys()]);
  }

  detailsFor(test: vscode.TestItem): vscode.FileCoverageDetail[] {
    const counts = this.byTest.get(test);
    return counts ? detailsOf(counts) : [];
  }
}

/** `reports` are lcov. A file that is not on this computer, as one of the C library, is left out. */
export function coverageOf(reports: ReadonlyMap<vscode.TestItem, string>): SourceCoverage[] {
  const each = Array.from(reports, ([test, report]) => ({ test, files: sumReports([report]) }));
  return [...sumReports(reports.values())]
    .filter(([file]) => existsSync(file))
    .map(([file, total]) => {
      const byTest = each.flatMap(({ test, files }) => {
        const counts = files.get(file);
        return counts ? [[test, counts] as const] : [];
      });
      return new SourceCoverage(file, detailsOf(total), new Map(byTest));
    });
}
