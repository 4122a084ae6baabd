import { headPlaceOf } from "../engine/head.js";
import type { Host } from "../engine/host.js";
import type { Engine, Run } from "../engine/types.js";

export type PageHost = Host & Required<Pick<Host, "window" | "createElement" | "trust">>;

export function pageOf({ host }: Engine): PageHost {
  if (!host.window || !host.createElement) throw Error("This template needs a browser");
  return host as PageHost;
}

/** Puts a tag's one element in the head, in place of its last. It leaves when the tag's URL rules no longer match. */
export function placeInHead(run: Run, element: Element): void {
  headPlaceOf(run).put(element);
}
