/** Runs the pieces of work that share a key one after another, in the order in which they came. */
export class Turns {
  readonly #last = new Map<string, Promise<unknown>>();

  take<T>(key: string, work: () => Promise<T>): Promise<T> {
    const result = (this.#last.get(key) ?? Promise.resolve()).then(work);
    const settled = result.then(
      () => {},
      () => {},
    );
    this.#last.set(key, settled);
    settled.then(() => this.#last.get(key) === settled && this.#last.delete(key));
    return result;
  }

  /** Resolves when all that is under way has ended. */
  async idle(): Promise<void> {
    while (this.#last.size) await Promise.all(this.#last.values());
  }
}
