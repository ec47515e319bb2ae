import * as vscode from 'vscode';
import { printable } from '../../formats/printable';
import type { Sessions } from '../sessions';
import { coverageOf, SourceCoverage } from './coverage';
import { debugScript } from './debug-script';
import { locateFailures } from './failures';
import { runScript, type TestOutcome } from './run-script';
import { scriptsIn, ScriptTree } from './tree';

const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
const UNTRUSTED: TestOutcome = { outcome: 'error', message: 'Scripts run only in a workspace that is trusted.' };

/** The output goes to a terminal, in which firmware must not move the cursor. */
const forTerminal = (text: string): string => `${printable(text).trimEnd()}\n`.replaceAll('\n', '\r\n');

function report(run: vscode.TestRun, test: vscode.TestItem, script: vscode.Uri, verdict: TestOutcome): void {
  const { outcome, message, output, notes, hostMilliseconds } = verdict;
  if (outcome === 'skipped') return run.skipped(test);
  const heading = `${outcome === 'passed' ? 'PASS' : 'FAIL'} ${vscode.workspace.asRelativePath(script)}`;
  for (const text of [heading, output, notes, message]) if (text) run.appendOutput(forTerminal(text), undefined, test);
  if (outcome === 'passed') return run.passed(test, hostMilliseconds);
  const messages = locateFailures(verdict).map(({ text, line, column }) =>
    // A string, unlike a MarkdownString, is shown as it is.
    Object.assign(new vscode.TestMessage(text), {
      location: new vscode.Location(script, new vscode.Position(line, column)),
    }),
  );
  if (outcome === 'error') run.errored(test, messages, hostMilliseconds);
  else run.failed(test, messages, hostMilliseconds);
}

export function registerTesting(context: vscode.ExtensionContext, sessions: Sessions): void {
  const controller = vscode.tests.createTestController('lm3s', 'lm3s-sim Scripts');
  const tree = new ScriptTree(controller);
  const cli = context.asAbsolutePath('dist/cli.js');

  async function runTests(request: vscode.TestRunRequest, run: vscode.TestRun): Promise<void> {
    const { include, exclude = [], profile } = request;
    if (!include) await tree.refresh();
    const excluded = new Set(scriptsIn(exclude));
    const tests = [...new Set(scriptsIn(include ?? controller.items))].filter((test) => !excluded.has(test));
    const reports = new Map<vscode.TestItem, string>();
    const stop = new AbortController();
    run.token.onCancellationRequested(() => stop.abort());
    for (const test of tests) run.enqueued(test);
    // One at a time, since scripts may share a port or a state file.
    for (const test of tests) {
      const { uri } = test;
      if (!uri || run.token.isCancellationRequested) break;
      const conclude = (verdict: TestOutcome): void => report(run, test, uri, verdict);
      run.started(test);
      let verdict: TestOutcome | undefined;
      if (!vscode.workspace.isTrusted) verdict = UNTRUSTED;
      else if (profile?.kind === Debug) verdict = await debugScript(sessions, uri, run, conclude);
      else verdict = await runScript(cli, uri.fsPath, stop.signal, profile?.kind === Coverage);
      if (verdict) conclude(verdict);
      if (verdict?.coverage) reports.set(test, verdict.coverage);
    }
    for (const file of coverageOf(reports)) run.addCoverage(file);
  }

  function handle(request: vscode.TestRunRequest): Promise<void> {
    const run = controller.createTestRun(request);
    return runTests(request, run).finally(() => run.end());
  }

  controller.resolveHandler = controller.refreshHandler = () => tree.refresh();
  controller.createRunProfile('Run', Run, handle, true);
  controller.createRunProfile('Debug', Debug, handle, true);
  const coverage = controller.createRunProfile('Coverage', Coverage, handle, true);
  coverage.loadDetailedCoverage = async (_run, file) => (file instanceof SourceCoverage ? file.details : []);
  coverage.loadDetailedCoverageForTest = async (_run, file, test) =>
    file instanceof SourceCoverage ? file.detailsFor(test) : [];
  context.subscriptions.push(controller, tree);
}
