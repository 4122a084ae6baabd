import { existsSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { loadSuite } from "../../src/testing/index.ts";
import { project } from "../support/project.js";

const MANIFEST = `id: 1
environments: { production: { host: live.example }, staging: { host: test.example } }
tags:
  - id: buy
    triggers: [{ type: event, name: purchase }, { type: datalayer, name: user.tier, value: gold }]
    template: pixel
    params: { url: "https://{{env.host}}/p?value={{event.data.value}}&id={{event.id}}" }
`;
const scenario = (name, tier, check = "expect: [buy]") => `  - name: ${name}
    steps:
      - open: /
      - push: { event: purchase, value: 5, user: { tier: ${tier} } }
        ${check}
`;
const file = (...scenarios) => `formatVersion: 1\nscenarios:\n${scenarios.join("")}`;
const GOOD = file(scenario("A member buys", "gold"));
const shop = (files) => project({ "manifest.yaml": MANIFEST, "manifest.scenarios.yaml": GOOD, ...files });
const suiteIn = (folder, options) => loadSuite(folder.path("manifest.yaml"), options);

describe("scenario files", () => {
  test("are found by the manifest's name, or where they are said to be", async () => {
    const folder = shop({
      "manifest.visit.scenarios.yml": GOOD,
      "other.scenarios.yaml": GOOD,
      "more/a/b.scenarios.yaml": GOOD,
    });
    const names = async (files) => (await suiteIn(folder, { files })).scenarios.map((each) => basename(each.file));
    expect(await names()).toEqual(["manifest.scenarios.yaml", "manifest.visit.scenarios.yml"]);
    expect(await names([folder.path("more"), folder.path("other.scenarios.yaml")])).toEqual([
      "b.scenarios.yaml",
      "other.scenarios.yaml",
    ]);
  });

  test("read the same in UTF-16 with CRLF", async () => {
    const saved = Buffer.from(`\ufeff${GOOD.replace("member", "mémber").replaceAll("\n", "\r\n")}`, "utf16le");
    const { scenarios } = await suiteIn(shop({ "manifest.scenarios.yaml": saved }));
    expect(scenarios.map(({ name }) => name)).toEqual(["A mémber buys"]);
  });

  test("have all their mistakes reported at once, each at its place", async () => {
    const folder = shop({
      "manifest.scenarios.yaml": file(scenario("Same", "gold", "not: [by]"), scenario("Same", "gold")),
      "manifest.b.scenarios.yaml": "formatVersion: 2\nsteps: []",
      "manifest.c.scenarios.yaml": "scenarios:\n  - name: x\n    steps:\n      - wait: 1s",
      "manifest.d.scenarios.yaml": "",
    });
    const { problems } = await suiteIn(folder).catch((error) => error);
    expect(problems.map(({ file, line, message }) => `${basename(file)}:${line} ${message}`)).toEqual([
      expect.stringMatching(/b.scenarios.yaml:1 this Tagwright reads format 1, and not "2"/),
      expect.stringMatching(/c.scenarios.yaml:4 a scenario starts by opening a page/),
      expect.stringMatching(/d.scenarios.yaml:1 .*"scenarios"/),
      expect.stringMatching(/manifest.scenarios.yaml:7 no tag has the id "by". Did you mean "buy"/),
      expect.stringMatching(/manifest.scenarios.yaml:8 another scenario is named "Same"/),
    ]);
  });

  test("give their settings to each scenario, under the scenario's own", async () => {
    const folder = shop({
      "manifest.yaml":
        'tags: [{ id: t, triggers: [{ type: instantly }], template: pixel, params: { url: "/{{cookie.a}}/{{cookie.b}}" } }]',
      "manifest.scenarios.yaml": `site: https://shop.example
cookies: { a: 007, b: file }
scenarios: [{ name: Own, cookies: { b: own }, steps: [{ open: /, expect: t }] }]`,
    });
    const { requests } = await (await suiteIn(folder)).scenarios[0].run();
    expect(requests).toEqual([{ method: "GET", url: "https://shop.example/007/own" }]);
  });

  test("run in their own environment unless another is asked for", async () => {
    const folder = shop({ "manifest.scenarios.yaml": `env: staging\n${GOOD}` });
    const host = async (env) =>
      new URL((await (await suiteIn(folder, { env })).scenarios[0].run()).requests[0].url).host;
    expect([await host(), await host("production")]).toEqual(["test.example", "live.example"]);
  });
});

describe("snapshots", () => {
  const SNAP = "manifest.scenarios.yaml.snap";
  const runFirst = async (folder, update) => (await suiteIn(folder, { update })).scenarios[0].run();

  test("let a scenario do without checks, and catch a later change", async () => {
    const folder = shop({ "manifest.scenarios.yaml": file(scenario("Unchecked", "gold", "")) });
    await expect(runFirst(folder)).rejects.toThrow("it checks nothing");
    expect(existsSync(folder.path(SNAP))).toBe(false);
    await runFirst(folder, true);
    expect(folder.read(SNAP)).toContain("- GET https://live.example/p?value=5&id={{any}}");
    await runFirst(folder);

    folder.write("manifest.yaml", MANIFEST.replace("value=", "amount="));
    await expect(runFirst(folder)).rejects.toThrow(
      /differs from its snapshot.*\n- +url: \S+value=5\S+\n\+ +url: \S+amount=5/s,
    );
  });

  test("hold nothing of how the relay names a visitor, which also moves no other chance", async () => {
    const manifest = (relay) => `id: 1
relay: { url: /collect, ${relay} }
consent: { sources: [api] }
tags:
  - { id: sent, runOn: relay, triggers: [{ type: event, name: a }], template: webhook, params: { url: "https://h.example/" } }
  - { id: later, triggers: [{ type: event, name: b }], template: html, params: { html: "<script>fetch('/p?n=' + Math.random())</script>" } }
`;
    const steps =
      "[{ open: / }, { consent: { analytics_storage: true } }, { push: { event: a } }, { wait: 1s }, { push: { event: b } }]";
    const record = async (relay) => {
      const scenarios = file(`  - { name: Relayed, steps: ${steps} }`);
      const folder = shop({ "manifest.yaml": manifest(relay), "manifest.scenarios.yaml": scenarios });
      await runFirst(folder, true);
      return folder.read(SNAP);
    };
    const [withCookie, without] = [await record(""), await record("cookie: false")];
    expect(withCookie).toMatch(/POST \S+\/collect \{"version":1,"sent":\d+,"events"/);
    expect(withCookie).toContain(/\/p\?n=0\.\d+/.exec(without)[0]);
  });

  test("are kept for scenarios that did not run or pass, and dropped for those that are gone", async () => {
    const folder = shop({
      "manifest.scenarios.yaml": file(scenario("First", "gold"), scenario("Failing", "silver")),
      [SNAP]: "formatVersion: 1\nscenarios: { Gone: [], Failing: [earlier] }",
    });
    await Promise.allSettled((await suiteIn(folder, { update: true })).scenarios.map(({ run }) => run()));
    expect(folder.read(SNAP)).toMatch(/First:.*Failing:\n +- earlier\n$/s);
    expect(folder.read(SNAP)).not.toContain("Gone");
  });

  test("are refused when damaged or of a newer format", async () => {
    await expect(suiteIn(shop({ [SNAP]: "<<<<<<< ours\n: [" }))).rejects.toThrow("Record it again");
    await expect(suiteIn(shop({ [SNAP]: "formatVersion: 2" }), { update: true })).rejects.toThrow("a newer Tagwright");
  });
});

describe("tagwright test", () => {
  test("shows the place, the difference and the reason of a failure, and exits with 1", async () => {
    const folder = shop({ "manifest.scenarios.yaml": file(scenario("Gold", "gold"), scenario("Silver", "silver")) });
    expect(await folder.tagwright("test")).toEqual({
      code: 1,
      stderr: "",
      stdout: `manifest.scenarios.yaml
  ✓ Gold
  ✗ Silver

    manifest.scenarios.yaml:12:9: step 2 (push purchase): buy did not fire.

    - expected  + actual
    - - buy

    buy waits for \`user.tier\` to be \`gold\`; it is \`silver\`.


1 passed, 1 failed.
`,
    });
  });

  test("picks scenarios by name, prints JSON, and outlives the page's uncaught errors", async () => {
    const folder = shop({
      "manifest.yaml": `${MANIFEST}  - { id: stray, triggers: [{ type: instantly }], handler: ./stray.js }
  - { id: errors, triggers: [{ type: error }], template: push, params: { event: noted } }`,
      "stray.js": `export default () => { Promise.reject(Error("a")); setTimeout(() => { throw Error("b"); }); };`,
      "manifest.scenarios.yaml": file(scenario("Gold", "gold", "counts: { errors: 2 }"), scenario("Silver", "silver")),
    });
    const { code, stdout } = await folder.tagwright("test", "manifest.yaml", "--name", "gold", "--json");
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      { passed: 1, failed: 0, scenarios: [{ name: "Gold", passed: true }] },
    ]);
  });

  test("does not pass when there is nothing to run", async () => {
    const { code, stderr } = await project({ "tags.yaml": MANIFEST }).tagwright("test", "tags.yaml");
    expect([code, stderr]).toEqual([1, expect.stringContaining("Write tags.scenarios.yaml beside it")]);
  });
});
