import { expect } from "vitest";
import { site } from "./browser.js";

/** Polls for long enough on a busy machine. */
export const soon = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });

/** Two frames and a task: what an observer or a router had under way has arrived. */
export const frames = (page) =>
  page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))");

export const STRICT_POLICY = {
  "content-security-policy":
    "script-src 'nonce-n0nce'; style-src 'nonce-n0nce'; require-trusted-types-for 'script'; trusted-types tagwright",
};

const WATCH = `window.fired = []; window.faults = []; window.violations = [];
  console.warn = (_, tag, error) => faults.push(tag + ": " + error.message);
  addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));`;

/**
 * A `site` for a manifest or a list of tags.
 * - `fires(...lines)` waits for exactly these firings since its last call: ids, or `id:value` for a tag with a `show`.
 * - `run(code)` runs a script in the page. `faults()` lists what was reported, and `urls()` the addresses of the hits.
 */
export async function visit(given, { before = "", ...options } = {}) {
  const manifest = Array.isArray(given) ? { tags: given } : given;
  const opened = await site({ manifest, before: `${WATCH} ${before}`, ...options });
  const { page, hits } = opened;
  return {
    ...opened,
    run: (code) => page.evaluate(code),
    faults: () => page.evaluate("faults"),
    urls: () => hits.map(({ url }) => url),
    async fires(...lines) {
      await soon(() => page.evaluate("fired.length")).toBeGreaterThanOrEqual(lines.length);
      await frames(page);
      const fired = await opened.fired();
      expect(fired.map(([id, params]) => ("show" in params ? `${id}:${params.show ?? ""}` : id))).toEqual(lines);
      expect(page.uncaught).toEqual([]);
    },
  };
}

/** A route that answers with a script only once `release` has been called. */
export function heldScript(code) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const route = (_, response) => {
    route.requests++;
    released.then(() => response.setHeader("content-type", "text/javascript").end(code));
  };
  return Object.assign(route, { release, requests: 0 });
}
