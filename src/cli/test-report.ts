import { formatDuration } from '../engine';
import { printable } from '../formats/printable';
import type { TestResult } from './test-case';

const SHOWN_OUTPUT_LINES = 20;

const indent = (text: string): string => (text ? `${text.trimEnd().replace(/^/gm, '    ')}\n` : '');

export function report({ script, outcome, message, output, notes, simulatedTime }: TestResult): void {
  if (outcome === 'skipped') return;
  const heading = outcome === 'passed' ? `PASS ${script} (${formatDuration(simulatedTime)})` : `FAIL ${script}`;
  process.stdout.write(`${heading}\n${indent(notes)}${indent(message)}`);
  if (outcome === 'passed' || output === '') return;
  const lines = printable(output).trimEnd().split('\n').slice(-SHOWN_OUTPUT_LINES);
  const quoted = lines.map((line) => `| ${line.slice(-200)}`).join('\n');
  process.stdout.write(indent(`The firmware's last output:\n${quoted}`));
}

export function reportAsJson(result: TestResult): void {
  process.stdout.write(`${JSON.stringify({ ...result, coverage: undefined })}\n`);
}
