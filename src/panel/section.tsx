import type { ComponentChildren, JSX } from 'preact';
import { Icon } from './controls';
import { usePreference } from './hooks';

export function Section({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const [isOpen, setOpen] = usePreference(`section ${title}`, true);
  return (
    <section>
      <button type="button" class="section-title" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />
        {title}
      </button>
      {isOpen && children}
    </section>
  );
}
