import type { JSX } from 'preact';
import type { LoaderView } from '../../adapter/bootloader/protocol';
import type { Page, PageState } from '../../bootloader/pages';
import { hex } from '../../engine';

const PAGE_SIZE = 1024;
/** With more pages than this to draw, each is drawn narrow. */
const MANY_PAGES = 48;
const SHOWN_VARIABLES = ['status', 'address', 'bytes left'];

const STATES: Record<PageState, string> = { blank: 'Blank', used: 'In use', erased: 'Erased', written: 'Written' };

/** Pages that follow each other. */
interface Run {
  readonly first: number;
  readonly pages: Page[];
}

/** Most of flash is blank, and is left out. */
function runsOf({ pages, nextPage }: LoaderView): Run[] {
  const runs: Run[] = [];
  pages.forEach((page, index) => {
    if (page.state === 'blank' && !page.isProtected && index !== nextPage) return;
    const last = runs.at(-1);
    if (last && last.first + last.pages.length === index) last.pages.push(page);
    else runs.push({ first: index, pages: [page] });
  });
  return runs;
}

function describe({ state, written, isProtected }: Page, index: number): string {
  const amount = state === 'written' ? `, ${written} of ${PAGE_SIZE} bytes` : '';
  return `${hex(index * PAGE_SIZE, 5)}: ${STATES[state].toLowerCase()}${amount}${isProtected ? ', protected' : ''}`;
}

function Legend({ pages }: { pages: readonly Page[] }): JSX.Element {
  const shown = new Set<string>(pages.map(({ state }) => state));
  if (pages.some(({ isProtected }) => isProtected)) shown.add('protected');
  // The rest of a page that is partly written is drawn as erased.
  if (pages.some(({ state, written }) => state === 'written' && written < PAGE_SIZE)) shown.add('erased');
  const labels = Object.entries({ ...STATES, protected: 'Protected' }).filter(([state]) => shown.has(state));
  return (
    <ul class="legend">
      {labels.map(([state, label]) => (
        <li>
          <span class={`page ${state}`} />
          {label}
        </li>
      ))}
    </ul>
  );
}

export function FlashMap({ view }: { view: LoaderView }): JSX.Element {
  const runs = runsOf(view);
  const drawn = runs.flatMap(({ pages }) => pages);
  const blank = view.pages.length - drawn.length;
  return (
    <section class="flash" aria-label="Flash">
      <h2>
        Flash
        {SHOWN_VARIABLES.map((name) => (
          <span class="hint">
            {name} <b>{view.variables[name]}</b>
          </span>
        ))}
      </h2>
      <div class={`pages${drawn.length > MANY_PAGES ? ' many' : ''}`}>
        {runs.map(({ first, pages }) => (
          <span class="run" role="img" aria-label={`${pages.length} KB from ${hex(first * PAGE_SIZE, 5)}`}>
            <code>{hex(first * PAGE_SIZE, 5)}</code>
            {pages.map((page, index) => (
              <span
                class={`page ${page.state}${page.isProtected ? ' protected' : ''}${first + index === view.nextPage ? ' next' : ''}`}
                style={{ '--share': `${Math.max(20, (100 * page.written) / PAGE_SIZE)}%` }}
                title={describe(page, first + index)}
              />
            ))}
          </span>
        ))}
        {blank > 0 && <span>{blank} KB blank</span>}
        <Legend pages={drawn} />
      </div>
    </section>
  );
}
