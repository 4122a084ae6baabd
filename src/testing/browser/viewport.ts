/** A scenario's page has no layout: it is this large, and an element is in view when a step says so. */
const PAGE_SIZE = 20_000;

type Report = (entries: Partial<IntersectionObserverEntry>[]) => void;

export class Viewport {
  readonly #window: Window & typeof globalThis;
  readonly #ratios = new Map<Element, number>();
  readonly #observers = new Map<Set<Element>, Report>();

  constructor(window: Window & typeof globalThis) {
    const observers = this.#observers;
    const entryOf = (target: Element) => this.#entryOf(target);
    this.#window = window;
    for (const name of ["scrollHeight", "scrollWidth"]) {
      Object.defineProperty(window.document.documentElement, name, { value: PAGE_SIZE });
    }
    this.#moveTo(0, 0);

    class IntersectionObserver {
      readonly #targets = new Set<Element>();
      readonly #report: Report;
      constructor(report: Report) {
        this.#report = report;
        observers.set(this.#targets, report);
      }
      observe(target: Element): void {
        this.#targets.add(target);
        window.setTimeout(() => this.#targets.has(target) && this.#report([entryOf(target)]));
      }
      unobserve(target: Element): void {
        this.#targets.delete(target);
      }
      disconnect(): void {
        this.#targets.clear();
      }
    }
    Object.assign(window, { IntersectionObserver });
  }

  #entryOf(target: Element): Partial<IntersectionObserverEntry> {
    const intersectionRatio = this.#ratios.get(target) ?? 0;
    return { target, intersectionRatio, isIntersecting: intersectionRatio > 0 };
  }

  #moveTo(scrollX: number, scrollY: number): void {
    for (const [name, value] of Object.entries({ scrollX, scrollY })) {
      Object.defineProperty(this.#window, name, { value, configurable: true });
    }
  }

  /** Brings that much of an element into view. */
  show(element: Element, ratio: number): void {
    this.#ratios.set(element, ratio);
    for (const [targets, report] of this.#observers) if (targets.has(element)) report([this.#entryOf(element)]);
  }

  /** Scrolls until the far edge of the view is at this depth: a percentage, or pixels as `600px`. */
  scroll(depth: string, direction = "vertical"): void {
    const window = this.#window;
    const pixels = Number.parseFloat(depth) * (depth.endsWith("px") ? 1 : PAGE_SIZE / 100);
    if (direction === "vertical") this.#moveTo(window.scrollX, Math.max(pixels - window.innerHeight, 0));
    else this.#moveTo(Math.max(pixels - window.innerWidth, 0), window.scrollY);
    window.document.dispatchEvent(new window.Event("scroll", { bubbles: true }));
  }

  /** A new route starts at the top, with nothing in view. */
  reset(): void {
    this.#moveTo(0, 0);
    for (const element of this.#ratios.keys()) this.show(element, 0);
  }
}
