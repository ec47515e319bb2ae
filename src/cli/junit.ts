import path from 'node:path';
import type { TestResult } from './test-case';
import { element, type Markup, xmlDocument } from '../formats/xml';

const ELEMENTS = { passed: undefined, failed: 'failure', lockup: 'failure', error: 'error', skipped: 'skipped' };

const seconds = (results: readonly TestResult[]): string =>
  (results.reduce((sum, { hostMilliseconds }) => sum + hostMilliseconds, 0) / 1000).toFixed(3);

function testCase(result: TestResult): Markup {
  const { script, outcome, message, output, notes } = result;
  const problem = ELEMENTS[outcome];
  const content = [
    problem !== undefined && element(problem, message, { message: message.split('\n', 1)[0] }),
    output !== '' && element('system-out', output),
    notes !== '' && element('system-err', notes),
  ];
  const classname = path.basename(path.dirname(path.resolve(script)));
  return element('testcase', content, { name: script, classname, file: script, time: seconds([result]) });
}

export function junitReport(results: readonly TestResult[]): string {
  const count = (kind: string): number => results.filter(({ outcome }) => ELEMENTS[outcome] === kind).length;
  const totals = {
    name: 'lm3s-sim',
    tests: results.length,
    failures: count('failure'),
    errors: count('error'),
    time: seconds(results),
  };
  const suite = element('testsuite', results.map(testCase), { ...totals, skipped: count('skipped') });
  return xmlDocument(element('testsuites', [suite], totals));
}
