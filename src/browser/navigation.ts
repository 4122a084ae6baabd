import { stopAll } from "../engine/life.js";
import { listenTo } from "../engine/signals.js";
import type { HostPart } from "./host.js";

/** One change of address may be told several times: the engine compares addresses. */
export const navigation: HostPart = (window) => ({
  onNavigate(notify) {
    const { history } = window;
    const wrap = (kind: "push" | "replace") => {
      const name = `${kind}State` as const;
      const original = history[name];
      let isWanted = true;
      const wrapper: typeof original = (...args) => {
        const result = original.apply(history, args);
        if (isWanted) notify(kind);
        return result;
      };
      history[name] = wrapper;
      return () => {
        isWanted = false;
        // Code that has wrapped ours since must keep its own wrapper.
        if (history[name] === wrapper) history[name] = original;
      };
    };
    return stopAll([
      wrap("push"),
      wrap("replace"),
      listenTo(window, "popstate", () => notify("push"), true),
      listenTo(window, "hashchange", () => notify("push"), true),
      listenTo<PageTransitionEvent>(window, "pageshow", (event) => event.persisted && notify("restore")),
      // For routers on the Navigation API, and those that took hold of `pushState` before we came.
      listenTo<Event & { navigationType?: string }>(
        (window as { navigation?: EventTarget }).navigation,
        "currententrychange",
        (event) => notify(event.navigationType === "replace" ? "replace" : "push"),
      ),
    ]);
  },
});
