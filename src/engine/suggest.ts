/** Edits that turn one word into the other. Swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}

/** The known name that `name` is most likely a slip for: one that is spelt alike, or else one that ends with it. */
function nearestName(name: string, known: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let limit = Math.min(3, Math.floor(name.length / 3));
  let best: string | undefined;
  let longer: string | undefined;
  for (const candidate of known) {
    if (candidate === name) continue;
    const lower = candidate.toLowerCase();
    if (name.length > 1 && lower.endsWith(wanted) && candidate.length < (longer?.length ?? Infinity))
      longer = candidate;
    if (Math.abs(lower.length - wanted.length) > limit) continue;
    const distance = editDistance(wanted, lower);
    if (distance <= limit) [best, limit] = [candidate, distance - 1];
  }
  return best ?? longer;
}

/** A sentence to add to an error message, with a space before it; or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`;
}
