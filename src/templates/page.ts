import type { Host } from "../engine/host.js";
import { shared } from "../engine/signals.js";
import type { Engine, Run } from "../engine/types.js";

export type PageHost = Host & Required<Pick<Host, "window" | "createElement" | "trust">>;

export function pageOf({ host }: Engine): PageHost {
  if (!host.window || !host.createElement) throw Error("This template needs a browser");
  return host as PageHost;
}

/** Puts a tag's one element in the head, in place of its last. It leaves when the tag's URL rules no longer match. */
export function placeInHead(run: Run, element: Element): void {
  const { engine, tag } = run;
  const isAway = (): unknown => tag.match && !tag.match(engine.page());
  const slot = shared(engine, `head ${tag.id}`, (): { element?: Element } => {
    engine.on("navigation", () => isAway() && slot.element?.remove());
    return {};
  });
  // A firing that had to wait may be for a page that the visitor has left.
  if (isAway()) return;
  slot.element?.remove();
  slot.element = element;
  pageOf(engine).window.document.head.append(element);
}
