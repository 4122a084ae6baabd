import { expect, test } from "vitest";
import { on, tag } from "../support/stage.js";
import { soon, visit } from "../support/visit.js";

const script = (id) => tag(id, on("e"), { template: "script", params: { url: "/flaky.js" } });

/** A route that fails at first. */
function flaky(code, failures = 1) {
  const route = (_, response) =>
    route.requests++ < failures
      ? response.writeHead(503).end()
      : response.setHeader("content-type", "text/javascript").end(code);
  return Object.assign(route, { requests: 0 });
}

test("a script that failed is tried again at the next firing, once for all tags, until it has loaded", async () => {
  const route = flaky("fired.push(['ran', {}])", 2);
  const { run, fires, faults } = await visit([script("a"), script("b"), tag("next", on("e"), { after: ["b"] })], {
    routes: { "/flaky.js": route },
  });
  for (const requests of [1, 2]) {
    await run("_ddm.trigger('e')");
    await soon(async () => (await faults()).filter((fault) => /^[ab]: Could not/.test(fault))).toHaveLength(
      requests * 2,
    );
    expect(route.requests).toBe(requests);
  }
  await run("_ddm.trigger('e')");
  await fires("ran", "next");
  await run("_ddm.trigger('e')");
  await fires("next");
  expect([route.requests, await run("document.querySelectorAll('[src*=flaky]').length")]).toEqual([3, 1]);
});

test("a failure that a server's page or another release has noted is tried again at the first firing", async () => {
  const { run, fires, faults } = await visit([script("a")], {
    before: `const failed = Promise.reject(Error()); failed.catch(() => {});
      window._tagwright = { scripts: { [location.origin + "/flaky.js"]: failed } };`,
    routes: { "/flaky.js": "fired.push(['ran', {}])" },
  });
  await run("_ddm.trigger('e')");
  await fires("ran");
  await run("_tagwright.scripts[location.origin + '/flaky.js']");
  expect(await faults()).toEqual([]);
});

test.each([
  ["microsoftUet", { id: "1" }, "window.UET = class { constructor() { fired.push(['started', {}]) } push() {} }"],
  ["tikTok", { pixelId: "1", event: "Lead" }, "fired.push(['started', {}])"],
])("the library of %s is tried again, and started once", async (template, params, code) => {
  const vendor = tag("v", on("e"), { template, consent: [], params: { ...params, url: "/flaky.js" } });
  const { run, fires, faults } = await visit([vendor], { routes: { "/flaky.js": flaky(code) } });
  await run("_ddm.trigger('e')");
  await soon(faults).toHaveLength(1);
  await run("_ddm.trigger('e'); _ddm.trigger('e')");
  await fires("started");
});
