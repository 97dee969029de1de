import type { Cancel } from './clock';

export class Emitter<Value = void> {
  private readonly listeners = new Set<(value: Value) => void>();
  /** What an `emit` goes through, so that listeners can come and go meanwhile. */
  private snapshot?: ((value: Value) => void)[];

  on(listener: (value: Value) => void): Cancel {
    this.listeners.add(listener);
    this.snapshot = undefined;
    return () => {
      this.listeners.delete(listener);
      this.snapshot = undefined;
    };
  }

  emit(value: Value): void {
    this.snapshot ??= [...this.listeners];
    for (const listener of this.snapshot) listener(value);
  }
}
