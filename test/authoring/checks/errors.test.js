import { expect, test } from "vitest";
import { checkFiles, problemsOf, tag } from "../../support/checking.js";

const one = (pattern) => [expect.stringMatching(pattern)];
const url = (text) => ({ params: { url: text } });
const trigger = (keys) => ({ triggers: [keys] });

test.each([
  ["an unknown key", { priorty: 1 }, /^tags.0.priorty error: .*Did you mean "priority"/],
  ["a misspelled key that is required", { triggers: undefined, trigers: [] }, /trigers error: .*mean "triggers"/],
  ["a param outside params", { url: "/p" }, /^tags.0.url error: .*under "params"/],
  ["an unknown trigger type", trigger({ type: "evnt" }), /triggers.0.type error: .*mean "event"/],
  ["a trigger with no name", trigger({ type: "event" }), /triggers.0.name error: "name" is missing/],
  ["an operator on an occurrence", trigger({ type: "event", name: "a", gt: 1 }), /gt error: .*write where/],
  ["an unknown template", { template: "pixle" }, /template error: .*mean "pixel"/],
  ["an unknown param", { params: { ulr: "/p" } }, /params.ulr error: .*mean "url"/],
  ["no template or handler", { template: undefined }, /^tags.0 error: .*"template" or a "handler"/],
  ["a template in the wrong place", { runOn: "server" }, /runOn error: .*Write "runOn: browser"/],
  ["an unknown choice", { per: "sesion" }, /per error: .*mean "session"/],
  ["text for a number", { priority: "high" }, /priority error: .*Write a number/],
  ["a number that may be a thousand", { firingAmount: "1.000" }, /firingAmount error: .*whole number/],
  ["an ambiguous date", { from: "03/04/2027" }, /from error: .*ambiguous.*2027-04-03 or 2027-03-04/],
  ["a day that does not exist", { from: "2027-02-30" }, /from error: .*Write a date/],
  ["an unknown placeholder", url("/p?{{dta.x}}"), /url error: .*mean "data"/],
  ["an unknown field of the page", url("/p?{{page.pth}}"), /url error: .*mean "path"/],
  ["a secret in the browser", url("/p?{{secret.KEY}}"), /error: .*would reach the browser/],
  ["a bad regular expression", { urls: [{ url: "(" }] }, /urls.0.url error: .*not a regular expression/],
  ["a wildcard as a url", { urls: [{ url: "*.example.com" }] }, /url error: .*Write '\.\*\\\.example/],
  ["a whole address as a path", { urls: [{ path: "https://a.example/shop" }] }, /path error: .*path, "\/shop"/],
  ["a host in a path", { urls: [{ path: "www.example.com/shop" }] }, /path error: .*path, "\/shop"/],
  ["a regular expression as a path", { urls: [{ path: "^/shop$" }] }, /path error: .*as a "url"/],
  ["a missing handler", { handler: "./trak.js" }, /handler error: .*mean "\.\/track.js"/],
  ["code as a handler", { handler: "() => go()" }, /handler error: this is code/],
  ["an unknown tag to wait for", { after: ["base"] }, /after.0 error: no tag has the id "base". Write/],
])("%s is one error, with its mend", async (_, keys, pattern) => {
  expect(await problemsOf({ tags: [tag(keys)] }, { "track.js": "export default () => {}" })).toEqual(one(pattern));
});

test("tells all problems at once, top to bottom, each at its line and column", async () => {
  const { told, problems } = await checkFiles({
    "m.yaml": `id: 1
tags:
  - id: a
    urls: [{ url: "(" }, { path: shop }]
    triggers: [{ type: evnt }, { type: variable, name: page.path, matches: "[" }]
    template: html
    params:
      html: |
        <p>{{page.titel}}</p>
        <p>{{var.gone}} {{cookies.a}}</p>
  - { id: a, nam: b, triggers: [{ type: pageView }], handler: ./none.js }
`,
  });
  const places = ["4:19", "4:34", "5:24", "5:76", "9:12", "10:12", "10:25", "11:11", "11:14", "11:63"];
  expect(told.map((line) => line.split(" ")[0])).toEqual(places.map((place) => `m.yaml:${place}`));
  expect(problems[2]).toMatchObject({
    place: ["tags", 0, "triggers", 0, "type"],
    excerpt: expect.stringContaining("evnt"),
  });
});

test("a reference to a renamed variable is an error wherever it was left behind", async () => {
  const tags = [
    tag({ triggers: [{ type: "event", name: "a", where: [{ variable: "var.pixel" }] }], ...url("/{{var.pixel}}") }),
  ];
  expect((await problemsOf({ variables: { pixels: "1" }, tags })).filter((each) => /error/.test(each))).toEqual([
    'tags.0.triggers.0.where.0.variable error: there is no variable "pixel". Did you mean "pixels"?',
    'tags.0.params.url error: there is no variable "pixel". Did you mean "pixels"?',
  ]);
});

test("ids are the same when their text is", async () => {
  expect(await problemsOf({ tags: [tag({ id: 0 }), tag({ id: "0" })] })).toEqual(
    one(/^tags.1.id error: duplicate id "0"/),
  );
});

test("each cycle is told once", async () => {
  const tags = [
    tag({ after: ["b"], ...url("/{{var.x}}") }),
    tag({ id: "b", after: "a" }),
    tag({ id: "c", after: "c" }),
  ];
  expect(await problemsOf({ variables: { x: "{{var.y}}", y: "{{var.x}}" }, tags })).toEqual([
    expect.stringContaining("x → y → x"),
    expect.stringContaining("a → b → a"),
    expect.stringContaining("c → c"),
  ]);
});

test("checks each environment, or only the one that is asked for", async () => {
  const manifest = {
    environments: { production: { host: "/a" }, staging: { hots: "/b" } },
    tags: [tag(url("{{env.host}}"))],
  };
  expect(await problemsOf(manifest)).toEqual(one(/no value in "staging". Did you mean "hots"/));
  expect(await problemsOf(manifest, {}, { env: "production" })).toEqual([]);
  expect(await problemsOf(manifest, {}, { env: "stagin" })).toEqual(
    one(/no environment "stagin". Did you mean "staging"/),
  );
});

test("a paused tag's mistakes stop no release", async () => {
  const tags = [tag({ paused: true, handler: "./none.js", urls: [{ url: "(" }], params: { a: "{{var.gone}}" } })];
  expect((await problemsOf({ tags })).map((each) => each.split(" ")[1])).toEqual(["warning:", "warning:", "warning:"]);
});

test.each([
  ["/p?a={{data.a}}&b={{page.titel}}", "{{page.titel}}", 'Did you mean "title"?'],
  ["/p?a={{data.a}}&b={{evn.key}}", "{{evn.key}}", 'Did you mean "env"?'],
  ["/p?a={{data.a}}&b={{env.kye}}", "{{env.kye}}", 'Did you mean "key"?'],
  ["/p?a={{data.a}}&b={{visitor.ip}}", "{{visitor.ip}}", "only the relay knows"],
])("a problem in %s points at its own placeholder", async (url, placeholder, words) => {
  const manifest = { id: 1, environments: { production: { key: 1 } }, tags: [tag({ params: { url } })] };
  const { problems } = await checkFiles({ "manifest.json": manifest });
  expect(problems.map(({ excerpt, column, message }) => [excerpt.slice(column - 1), message])).toEqual([
    [`${placeholder}"`, expect.stringContaining(words)],
  ]);
});
