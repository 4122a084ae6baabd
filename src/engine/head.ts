import { attributeOf, builtIn, selectAll } from "../manifest/dom.js";
import { later, shared } from "./signals.js";
import type { Run } from "./types.js";

/** Names the container and the tag that an element of the head belongs to. A server writes it too. */
const MARK = "data-tagwright";

/** Most times in one task that an element is put back. Past this, the site takes it out on purpose. */
const MOST_RETURNS = 10;

interface HeadPlace {
  put(element: Element): void;
}

function createPlace({ engine, tag }: Run): HeadPlace {
  const { window } = engine.host;
  if (!window) return { put() {} };
  const { document } = window;
  const name = `${engine.plan.identity ?? ""} ${tag.id}`;
  const isAway = (): unknown => tag.match && !tag.match(engine.page());
  /** Undefined until there has been one, which may be a server's. Null once it has left. */
  let current: Element | null | undefined;
  let view = engine.view;
  let returns = 0;

  /** Structured data describes the page view that it was made for, unless it is the whole site's. */
  const lasts = (element: Element): unknown => element.localName === "style" || tag.instantly || view === engine.view;

  /** A router may drop the element with the rest of the head, or bring back one that has left. */
  const mend = (): void => {
    const head = builtIn(document, "head");
    if (!head) return;
    observer.observe(head, { childList: true });
    for (const element of selectAll(head, `[${MARK}]`).filter((each) => attributeOf(each, MARK) === name)) {
      if (current === undefined) current = element;
      if (element !== current) element.remove();
    }
    if (!current || current.isConnected || !lasts(current) || returns > MOST_RETURNS) return;
    if (!returns++) {
      later(engine, 0, () => {
        returns = 0;
      });
    }
    head.append(current);
  };
  const observer = new window.MutationObserver(mend);
  const replace = (element: Element | null): void => {
    current?.remove();
    current = element;
    view = engine.view;
    returns = 0;
    mend();
  };

  observer.observe(builtIn(document, "documentElement"), { childList: true });
  mend();
  engine.on("navigation", () => isAway() && replace(null));
  engine.on("dispose", () => observer.disconnect());
  return {
    put(element) {
      element.setAttribute(MARK, name);
      // A firing that had to wait may be for a page that the visitor has left.
      if (!isAway()) replace(element);
    },
  };
}

/** The place of a tag's one element in the head. It holds the latest, for as long as the tag's URL rules match. */
export const headPlaceOf = (run: Run): HeadPlace => shared(run.engine, `head ${run.tag.id}`, () => createPlace(run));
