import type { Queued } from "../data-layer/array.js";
import type { Core, PageState } from "../data-layer/types.js";

/** What a page has queued before a container arrives, put in order and given back its moments. */

/**
 * What the snippet notes, in `_ddm.p`: a `push` to either queue with copies of what it was given, a change of address
 * by the name of its cause, or with no cause the end of the task in which one of those happened.
 */
export type Note = [url: string, title: string, cause?: unknown, given?: unknown[], copies?: unknown[]];

/** The channel of a step that tells only of the page: of a route that was visited while no container was there. */
export const ROUTE = "route";

export const publishRoute = (core: Core): void => core.queue(() => core.publish(undefined, undefined, [ROUTE]));

/**
 * Gives each queued item its noted copy and page, and returns the routes among which they happened, if there were any.
 * An item with no note came before the snippet, or from a server: on the first page.
 */
export function applyNotes(notes: Note[], queued: Queued[], core: Core): Queued[] {
  const itemsOf = new Map<unknown, Queued[]>();
  const now = core.readPage?.();
  for (const item of queued) if (!itemsOf.get(item.message)?.push(item)) itemsOf.set(item.message, [item]);

  const routes = notes.map(([url, noted, cause, given, copies], order): Queued => {
    // The snippet may stand ahead of the page's title.
    const title = noted || notes.find(([later, itsTitle]) => later === url && itsTitle)?.[1] || now?.title;
    const page: PageState = { url, title, cause };
    given?.forEach((message, index) => {
      const item = itemsOf.get(message)?.shift();
      if (item) Object.assign(item, { message: copies?.[index], page, order });
    });
    return { page, order, apply: () => publishRoute(core) };
  });
  return notes.some(([url]) => url !== now?.url) ? routes : [];
}
