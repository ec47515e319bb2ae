/** The listeners of one event. They are wiring, not state: a restore leaves them as they are. */
export class Listeners<T = void> {
  private listeners: readonly ((value: T) => void)[] = [];

  get isEmpty(): boolean {
    return this.listeners.length === 0;
  }

  /** Returns a function that removes the listener again. */
  add(listener: (value: T) => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(value: T): void {
    const { listeners } = this;
    // This is on the path of every exception, mostly with nobody listening, and an iterator costs more.
    for (let i = 0; i < listeners.length; i++) listeners[i](value);
  }
}
