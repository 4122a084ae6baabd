/** An event without what differs from run to run. */
export interface CleanEvent {
  name: string;
  data?: Record<string, unknown>;
}

export interface SnapshotOptions {
  /** More names of events, and of keys at any depth, to leave out. */
  ignore?: string[];
}

/** A page of Playwright or Puppeteer. */
export interface Evaluating {
  evaluate(script: string): Promise<unknown>;
}

/** It also runs as text inside a browser, so it uses nothing from outside itself. */
function cleanEvents(window: object, ignore: string[]): CleanEvent[] | undefined {
  const isNoise = (name: string): boolean => /^(gtm\.|tag-manager:start$)/.test(name) || ignore.includes(name);
  const clean = (value: unknown, above: unknown[]): unknown => {
    if (typeof value === "bigint") return String(value);
    if (typeof value === "function" || typeof value === "symbol" || above.includes(value)) return undefined;
    if (typeof value !== "object" || !value) return value;
    if (Array.isArray(value)) return value.map((item) => clean(item, [...above, value]) ?? null);
    // DOM nodes, dates and windows go. What a class made stays.
    if (Object.prototype.toString.call(value) !== "[object Object]" || "nodeType" in value) return undefined;
    const entries = Object.entries(value)
      .filter(([key]) => !isNoise(key) && key !== "timestamp" && key !== "__proto__")
      .map(([key, item]) => [key, clean(item, [...above, value])]);
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  };
  return (window as { _ddm?: { events?: CleanEvent[] } })._ddm?.events
    ?.filter(({ name }) => !isNoise(name))
    .map(({ name, data }) => {
      const cleaned = clean(data, []) as CleanEvent["data"];
      const isEmpty = cleaned === undefined || JSON.stringify(cleaned) === "{}";
      return isEmpty ? { name } : { name, data: cleaned };
    });
}

/** The events of a page so far, with no DOM nodes, times, functions or `gtm.*` noise. It takes a page or a window. */
export async function snapshotEvents(
  page: Evaluating | object,
  { ignore = [] }: SnapshotOptions = {},
): Promise<CleanEvent[]> {
  const events =
    "evaluate" in page
      ? await page.evaluate(`(${cleanEvents})(window, ${JSON.stringify(ignore)})`)
      : cleanEvents(page, ignore);
  if (!events) throw Error("This page has no Tagwright data layer yet. Wait until its container has loaded.");
  return events as CleanEvent[];
}
