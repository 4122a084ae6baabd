import type { Core, PageState, Step } from "../data-layer/types.js";
import type { Host } from "./host.js";
import type { Engine, Page } from "./types.js";

/** An occurrence keeps the page of its moment, however long it waits for its turn. */

export const pageStateOf = (host: Host): PageState => ({ url: host.url(), title: host.window?.document?.title });

/**
 * Has a data layer note the page with each task as it is queued, and with each step. It is added from outside, since
 * the data layer may be that of an earlier release's container.
 */
export function keepMoments(core: Core, host: Host): void {
  if (!core.readPage) {
    const { queue } = core;
    core.queue = (task) => {
      const page = core.readPage?.();
      queue(() => {
        core.page = page;
        core.guard(task);
        core.page = undefined;
      });
    };
    core.bus.on("step", (step) => {
      (step as Step).page = core.page;
    });
  }
  core.readPage = () => pageStateOf(host);
}

/** Does the work, and starts the tags that it completes, on a page that the visitor is just leaving. */
export function onPage(engine: Engine, page: Page, work: () => void): void {
  const { page: present } = engine;
  engine.page = () => page;
  work();
  engine.settle();
  engine.page = present;
}
