// Random manifests for all three sides, made from the definitions' examples. Many ask a side for what it lacks.
import { TEMPLATES, TRIGGERS } from "../../src/definitions/index.ts";

const SIDES = ["browser", "server", "relay"];

const VARIABLES = {
  fixed: "eu",
  ip: { type: "constant", value: "{{visitor.ip}}", convert: "text" },
  token: "{{secret.TOKEN}}",
  total: { type: "data", path: "cart.total", convert: "number" },
  author: { type: "dom", selector: "meta[name=author]", default: "{{cookie.author}}" },
  group: { type: "bucket", buckets: ["a", "b"] },
  byTitle: { type: "lookup", input: "{{page.title}}", table: { Sale: "sale", Shop: "shop" } },
  bySecret: { type: "lookup", input: "{{element.text}}", table: { Buy: "{{secret.TOKEN}}" } },
  byPath: { type: "regex", input: "page.path", table: [{ match: "^/(\\w+)", value: "$1" }] },
};
const PLAIN = ["data.a", "event.data.b", "query.q", "page.path", "cookie.c", "var.fixed", "var.total", "env.region"];
const CHOOSY = [
  ...["page.title", "page.host", "element.text", "storage.s", "secret.TOKEN", "visitor.id", "env.rare"],
  ...Object.keys(VARIABLES).map((name) => `var.${name}`),
];
const WRONG = ["dta.a", "page.titel", "var.none", "cookie"];

/** Modules by what they hold. One of Node's own is right for a server, and wrong for a browser. */
export const MODULES = {
  "sound.js": "export default () => 1;",
  "typed.ts": 'import sound from "./sound.js"; export default (): number => sound();',
  "node.js": 'import { hostname } from "node:os"; export default () => hostname();',
  "syntax.js": "export default (;",
  "nameless.js": "export const handler = () => 1;",
  "lost.js": 'import lost from "./nowhere.js"; export default () => lost();',
};

/** `daring` is the chance that a choice may be one that some side refuses. */
export function randomManifest(random, { daring = random.pick([0, 0.1, 0.3]), withModules = false } = {}) {
  const dares = () => random.chance(daring);
  const sometimes = (probability, make) => (random.chance(probability) ? make() : undefined);
  const placeholder = () => `{{${random.pick(dares() ? (random.chance(0.1) ? WRONG : CHOOSY) : PLAIN)}}}`;
  const filter = () => ({ variable: placeholder(), equals: dares() ? placeholder() : 1 });
  const occurrence = () => ({
    ...random.pick([{ type: "event", name: "buy" }, { type: "pageView" }]),
    where: sometimes(0.3, () => [filter()]),
  });
  const anyTrigger = () => {
    const { name, example, kind } = random.pick(TRIGGERS);
    const where = kind === "occurrence" ? sometimes(0.3, () => [filter()]) : undefined;
    return { type: name, ...example, where, reverse: sometimes(0.1, () => true) };
  };
  const address = () => `https://${dares() ? `${placeholder()}.` : ""}t.example/${placeholder()}?v=${placeholder()}`;
  const action = (runOn) => {
    if (withModules && random.chance(0.7)) {
      return { handler: `./${random.pick(Object.keys(MODULES).slice(0, dares() ? undefined : 2))}` };
    }
    if (random.chance(0.4)) {
      const headers = dares() ? { [random.pick(["Host", "X-Shop"])]: placeholder() } : undefined;
      return { template: "request", params: { url: address(), headers, body: { value: placeholder() } } };
    }
    const { name, example } = random.pick(TEMPLATES.filter((each) => dares() || each.runOn.includes(runOn)));
    return { template: name, params: { ...example, ...("url" in example && { url: address() }) } };
  };
  const tags = random.list(1, 3, (index) => {
    const runOn = random.pick(SIDES);
    return {
      id: `t${index}`,
      runOn,
      triggers: [dares() ? anyTrigger() : occurrence(), ...(dares() ? [anyTrigger()] : [])],
      except: dares() ? [anyTrigger()] : undefined,
      urls: sometimes(0.2, () => [{ path: dares() ? `/${placeholder()}` : "/shop/*" }]),
      dedupe: dares() ? placeholder() : undefined,
      after: dares() ? [`t${random.int(0, 2)}`] : undefined,
      paused: sometimes(0.05, () => true),
      ...action(runOn),
    };
  });
  return {
    id: 1,
    environments: { production: { region: "eu", rare: 1 }, staging: { region: "us" } },
    variables: VARIABLES,
    relay: { url: sometimes(0.8, () => "/collect"), drop: sometimes(0.2, () => [filter()]) },
    tags,
  };
}
