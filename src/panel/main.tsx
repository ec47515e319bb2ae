import { render, type JSX } from 'preact';
import type { RunState } from '../extension/panel/messages';
import { Icon, onKeys } from './controls';
import { known, request } from './extension';
import { usePreference, useStatus } from './hooks';
import { TABS } from './tabs';

const STATES: Record<RunState, readonly [icon: string, text: string]> = {
  running: ['debug-start', 'Running'],
  paused: ['debug-pause', 'Paused'],
  ended: ['debug-stop', 'Ended'],
};

function Panel(): JSX.Element {
  const { session, state } = useStatus();
  const [title, setTitle] = usePreference('tab', TABS[0].title);
  const found = TABS.findIndex((tab) => tab.title === title);
  const current = Math.max(found, 0);
  const { Content } = TABS[current];

  function select(index: number): void {
    const next = (index + TABS.length) % TABS.length;
    document.getElementById(`tab-${next}`)?.focus();
    if (next === current) return;
    request('lm3s/panel/hide', {}).catch(() => undefined);
    document.getElementById('page')?.scrollTo(0, 0);
    setTitle(TABS[next].title);
  }

  const keys = onKeys({
    ArrowLeft: () => select(current - 1),
    ArrowRight: () => select(current + 1),
    Home: () => select(0),
    End: () => select(-1),
  });
  // After a click the arrow keys should go to the board, and not on to the next tab.
  function click(index: number, event: MouseEvent): void {
    select(index);
    if (event.detail > 0) document.getElementById('page')?.focus();
  }

  return (
    <>
      <header>
        <div role="tablist" aria-label="Views" onKeyDown={keys}>
          {TABS.map((tab, index) => (
            <button
              type="button"
              role="tab"
              id={`tab-${index}`}
              aria-selected={index === current}
              tabIndex={index === current ? 0 : -1}
              onClick={(event) => click(index, event)}
            >
              {tab.title}
            </button>
          ))}
        </div>
        <span class={`state ${state}`} role="status" title={STATES[state][1]}>
          <Icon name={STATES[state][0]} />
          <span>{STATES[state][1]}</span>
        </span>
      </header>
      <div id="page" role="tabpanel" aria-labelledby={`tab-${current}`} class={state} tabIndex={-1}>
        <Content key={session} />
      </div>
    </>
  );
}

void request('start', {}).then((start) => {
  Object.assign(known, start);
  render(<Panel />, document.body.appendChild(document.createElement('div')));
});
