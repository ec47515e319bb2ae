import type { RefObject } from 'preact';
import { useEffect } from 'preact/hooks';

/** Whenever the panel has the focus, passes it to an element, or to the part of it that last had it. */
export function useOwnFocus(root: RefObject<HTMLElement | null>): void {
  useEffect(() => {
    const element = root.current;
    if (!element) return undefined;
    let last = element;
    const note = ({ target }: FocusEvent): void => void (last = target as HTMLElement);
    // A click on the tab leaves the focus on the page, and a webview that gets it back has forgotten where it was.
    const take = (): void => {
      const isAround = document.activeElement?.contains(element) ?? true;
      if (isAround && document.hasFocus()) (last.isConnected ? last : element).focus({ preventScroll: true });
    };
    take();
    element.addEventListener('focusin', note);
    window.addEventListener('focus', take);
    return () => window.removeEventListener('focus', take);
  }, []);
}
