/** One reason why a test did not pass. Lines and columns count from 0. */
export interface Failure {
  readonly text: string;
  readonly line?: number;
  readonly column?: number;
}

const UNMET = /^failed: .*\n +wanted: (.*)\n +seen: +([^]*)\n +when: +(.*)$/;

/** The editor shows the first line beside the command, so that line should not repeat the command. */
function reword(text: string): string {
  const [, wanted, seen, when] = UNMET.exec(text) ?? [];
  return wanted === undefined ? text : `Wanted ${wanted}, but saw ${seen}.\nThis was ${when}.`;
}

/** Splits the runner's message at each line that starts with `SCRIPT:LINE:` or `SCRIPT:LINE:COLUMN:`. */
export function placeFailures(script: string, message: string): Failure[] {
  const prefix = `${script}:`;
  const parts: string[] = [];
  for (const line of message.split('\n')) {
    if (line.startsWith(prefix) || parts.length === 0) parts.push(line);
    else parts[parts.length - 1] += `\n${line}`;
  }
  return parts.map((part) => {
    const place = part.startsWith(prefix) && /^(?:(\d+):(?:(\d+):)?)? ([^]*)/.exec(part.slice(prefix.length));
    if (!place) return { text: part };
    const [, line, column = 1, text] = place;
    return line ? { text: reword(text), line: Number(line) - 1, column: Number(column) - 1 } : { text };
  });
}
