import type { JSX } from 'preact';
import type { LoaderView, Page, PageState } from '../../adapter/loader/protocol';
import { hex } from '../../engine/format';

const PAGE_SIZE = 1024;
const PAGES_A_ROW = 16;
const SHOWN_VARIABLES = ['status', 'address', 'bytes left'];

const STATES: Record<PageState, string> = { blank: 'Blank', used: 'In use', erased: 'Erased', written: 'Written' };

function describe({ state, written, isProtected }: Page, index: number): string {
  const amount = state === 'written' ? `, ${written} of ${PAGE_SIZE} bytes` : '';
  return `${hex(index * PAGE_SIZE, 5)}: ${STATES[state].toLowerCase()}${amount}${isProtected ? ', protected' : ''}`;
}

export function FlashMap({ view: { pages, nextPage, variables } }: { view: LoaderView }): JSX.Element {
  return (
    <section class="flash" aria-label="Flash">
      <h2>
        Flash<span class="hint">1 KB pages</span>
      </h2>
      <div class="flash-parts">
        <div class="pages" role="img" aria-label="Map of flash pages">
          {pages.map((page, index) => (
            <>
              {index % PAGES_A_ROW === 0 && <code>{index % (4 * PAGES_A_ROW) === 0 && hex(index * PAGE_SIZE, 5)}</code>}
              <span
                class={`page ${page.state}${page.isProtected ? ' protected' : ''}${index === nextPage ? ' next' : ''}`}
                style={{ '--share': `${Math.max(20, (100 * page.written) / PAGE_SIZE)}%` }}
                title={describe(page, index)}
              />
            </>
          ))}
        </div>
        <div>
          <ul class="legend">
            {Object.entries({ ...STATES, protected: 'Protected' }).map(([state, label]) => (
              <li>
                <span class={`page ${state}`} />
                {label}
              </li>
            ))}
          </ul>
          <dl>
            {SHOWN_VARIABLES.map((name) => (
              <>
                <dt>{name}</dt>
                <dd>{variables[name]}</dd>
              </>
            ))}
          </dl>
        </div>
      </div>
    </section>
  );
}
