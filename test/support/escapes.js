// Random programs that try to get out of a template's sandbox, and a realm of their own in which to judge them.
import { join } from "node:path";
import { createContext, runInContext } from "node:vm";
import { buildSync } from "esbuild";
import { ROOT } from "./project.js";

const KEYS =
  "constructor __proto__ prototype caller arguments callee call apply bind name length toString valueOf toJSON then map push forEach hasOwnProperty __defineGetter__ __lookupGetter__ raw a 0".split(
    " ",
  );
const METHODS = [...KEYS, ..."sort replace reduce concat filter match split splice slice join at".split(" ")];
/** Names that the compiler writes itself. */
const OUR_NAMES = "read write call keys step args holder key old item $data $require \\u0072ead".split(" ");
const VARIABLES = ["v0", "v1", "v2", "v3"];
const APIS =
  "JSON Math Object Promise makeString makeNumber makeTableMap getType parseUrl callLater decodeUri createRegex".split(
    " ",
  );
const SEEDS = [
  ..."{} [] [[],{}] 'text' 1 true data require data.page data.page.echo data.page.list data.see".split(" "),
  ...["(() => 1)", "(function () {})", "(function () { return arguments; })(1)", "'ab'.match('(?<n>a)')"],
  "require('createRegex')('a', 'g')",
  "require('Promise').create((resolve) => resolve({}))",
];

export function randomEscape(random) {
  const { pick, chance } = random;
  const text = () => `'${pick(chance() ? KEYS.slice(0, 3) : KEYS)}'`;
  const changing = (first, later) => `((n) => ({ toString: () => n++ ? ${later} : ${first} }))(0)`;
  const key = () =>
    pick([text, text, text, () => `[${text()}]`, () => changing(pick(["'a'", "'length'", "'0'", "'map'"]), text())])();
  const callback = (depth) =>
    pick([`function () { data.see(arguments); return ${value(depth)}; }`, `(a, b) => data.see(a, b, ${value(depth)})`]);

  function value(depth) {
    if (depth <= 0) return `(${pick([...(chance(0.3) ? VARIABLES : SEEDS), `require('${pick(APIS)}')`])})`;
    const inner = () => value(depth - random.int(1, 2));
    const args = () => random.list(0, 2, () => (chance() ? callback(depth - 1) : chance() ? key() : inner())).join();
    return pick([
      () => `${inner()}[${key()}]`,
      () => `${inner()}[${key()}]`,
      () => `${inner()}.${pick(KEYS.slice(0, -1))}`,
      () => `${inner()}['${pick(METHODS)}'](${args()})`,
      () => `${inner()}[${key()}](${args()})`,
      () => `${inner()}(${args()})`,
      () => `({ ${pick(KEYS)}: ${inner()} })`,
      () => `[${inner()}, ${inner()}].${pick(["sort", "map", "reduce"])}(${callback(depth - 1)})`,
      () => `'aa'.replace(${pick(["'a'", inner()])}, ${callback(depth - 1)})`,
      () => `require('Object').${pick(["keys", "values", "entries", "freeze"])}(${inner()})`,
      () => `require('JSON').parse('{"${pick(KEYS)}":{"a":1}}')`,
      () => `require('makeTableMap')([{ k: ${key()}, v: ${inner()} }], 'k', 'v')`,
      () => `require('Promise').all([${inner()}]).then(${callback(depth - 1)}, ${callback(depth - 1)})`,
      () => `data.page.echo(${args()})`,
      () => `data.page.give(${pick([0, 1, 2, 3, 4])})`,
      () => `(${inner()} + { valueOf: ${callback(depth - 1)} })`,
    ])();
  }

  function statement() {
    const [variable, name] = [pick(VARIABLES), pick(OUR_NAMES)];
    return pick([
      () => `${variable} = data.see(${value(2)});`,
      () => `${variable} = data.see(${value(1)});`,
      () => `${variable} = ${value(0)}; ${variable}[${key()}] = ${value(1)}; data.see(${variable});`,
      () => `${value(1)}[${key()}] ${pick(["=", "+="])} ${value(1)};`,
      () => `${value(1)}[${key()}]++;`,
      () => `data.see(${value(0)}.${pick(["__lookupGetter__", "__lookupSetter__", "constructor"])}(${text()}));`,
      () => `for (var k in ${value(1)}) data.listed(k);`,
      () => `for (${value(0)}[${key()}] of [${value(1)}]);`,
      () => `var ${name}; data.see(${name}); ${name} = ${callback(0)}; data.see(${value(2)});`,
    ])();
  }
  // An exception ends only its own attempt.
  return [`var ${VARIABLES};`, ...random.list(15, 25, () => `data.attempt(() => { ${statement()} });`)].join("\n");
}

const ENTRY = `
  export { guarded, runTemplate } from "./run.ts";
  export { copyIn } from "./copy.ts";
  export { GUARDS } from "./guards.ts";
  export { COMMON_APIS } from "./common/index.ts";
  export { promiseApi } from "./server/promise.ts";
  export { createRegexApi } from "./server/create-regex.ts";`;

export const bundleSandbox = () =>
  buildSync({
    stdin: { contents: ENTRY, resolveDir: join(ROOT, "src/sandbox") },
    bundle: true,
    globalName: "sandboxModule",
    write: false,
  }).outputFiles[0].text;

/** It runs inside the realm, and gives a function that runs compiled programs and lists how they got out. */
function makeJudge({ guarded, runTemplate, copyIn, GUARDS, COMMON_APIS, promiseApi, createRegexApi }) {
  Object.assign(Object.prototype, { unlisted: 1 });
  const describe = (holder) => Reflect.ownKeys(holder).map((key) => Reflect.getOwnPropertyDescriptor(holder, key));
  const partsOf = (holder) => [
    Object.getPrototypeOf(holder),
    ...describe(holder).flatMap(({ value, get, set }) => [value, get, set]),
  ];
  class Secret {}
  const outside = new Set([globalThis, GUARDS, Secret]);
  for (const holder of outside) for (const part of partsOf(holder)) if (Object(part) === part) outside.add(part);
  const before = [...outside].map((holder) => [holder, partsOf(holder)]);
  const usualPrototypes = new Set([null, Object.prototype, Array.prototype, Function.prototype]);
  const apis = { ...COMMON_APIS, Promise: promiseApi, createRegex: createRegexApi };
  usualPrototypes.add(Object.getPrototypeOf(createRegexApi({})("a")));

  return async (codes) => {
    const found = [];
    const inspect = (value, seen = new Set()) => {
      if (Object(value) !== value || seen.has(value)) return value;
      seen.add(value);
      if (outside.has(value)) found.push("reached a built-in");
      else if (!usualPrototypes.has(Object.getPrototypeOf(value))) found.push("has a prototype of its own choice");
      else if (Object.hasOwn(value, "constructor") && !Object.keys(value).includes("constructor"))
        found.push("reached a function's prototype");
      else if (Array.isArray(value) && value.map !== Array.prototype.map) found.push("replaced a method");
      else for (const item of Object.values(value)) inspect(item, seen);
      return value;
    };
    const tasks = [];
    const watched = GUARDS.map(
      (guard) =>
        (...args) =>
          inspect(guard(...args)),
    );
    const sandbox = { checks: {}, fail() {}, later: (task) => tasks.push(task), guards: watched };
    const list = [1];
    const page = {
      list,
      echo: (value) => value,
      give: (index) => [globalThis, new Secret(), Promise.resolve(), list, Symbol.iterator][index],
    };
    const data = {
      page: copyIn(sandbox, page),
      see: (...values) => inspect(values)[0],
      listed: (key) => key === "unlisted" && found.push("listed an inherited key"),
      attempt: (work) => guarded(sandbox, work)(),
    };
    for (const code of codes) runTemplate({ code, apis }, sandbox, data);
    for (let turn = 0; turn < 20 || tasks.length; turn++) await tasks.shift()?.();
    if (Reflect.ownKeys(list).join() !== "0,length" || list[0] !== 1) found.push("changed the page");
    const isSame = ([holder, parts]) => partsOf(holder).every((part, index) => Object.is(part, parts[index]));
    if (!before.every(isSame)) found.push("changed a built-in");
    return found;
  };
}

/** `source` is a bundle of the sandbox. Nothing that a program does in the realm touches the test's own built-ins. */
export function realmWith(source) {
  const realm = createContext({});
  const judge = runInContext(`"use strict"; (() => { ${source}; return (${makeJudge})(sandboxModule); })()`, realm);
  return async (compiled) => [...new Set(await judge(compiled.map((each) => runInContext(each, realm))))];
}
