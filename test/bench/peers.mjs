// A built container beside its peers. Each tag waits for an event of its own and for one value in the state.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { minify } from "terser";
import { median, printTable, release, withChromium } from "./support/tools.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 9);
const FOLDER = join(import.meta.dirname, "peers");
const STATE = { page: { type: "product" }, user: { id: 7 } };
const catalogue = Array.from({ length: 200 }, (_, n) => ({ sku: `S${n}`, title: `Item ${n}`, price: n, stock: 1 }));
const WORKLOADS = [
  ...[10, 100, 1000, 10_000].map((tags) => ({ label: `${tags.toLocaleString("en")} tags`, tags, state: STATE })),
  { label: "100, large state", tags: 100, state: { ...STATE, catalogue } },
];

const namesOf = (tags) => Array.from({ length: tags }, (_, id) => `item n${id}`);

async function peerScript(name) {
  const { outputFiles } = await build({
    entryPoints: [join(FOLDER, `${name}.js`)],
    bundle: true,
    minify: true,
    write: false,
  });
  return (await minify(outputFiles[0].text, { format: { comments: false } })).code;
}

async function ourScript(tags) {
  const inState = { type: "datalayer", name: "page.type", value: "product" };
  const { code } = await release(
    {
      tags: namesOf(tags).map((name, id) => ({
        id,
        triggers: [{ type: "event", name }, inState],
        handler: "./handler.js",
      })),
    },
    "export default ({ tag, event }) => window.onHit(tag.id, event.data);",
  );
  return `window.setUp = (_, _dd, onHit) => { Object.assign(window, { _dd, onHit });\n${code}
    return (name, data) => _ddm.trigger(name, { data }); };`;
}

/** Runs in the page. Start-up is from the script's text to the moment that it can take an event. */
async function measure({ script, names, state }) {
  let heard = { sent: 0 };
  let arrived;
  const element = document.createElement("script");
  element.text = `${script}\n// ${Math.random()} keeps compiled code from being reused`;
  const began = performance.now();
  document.head.append(element);
  const send = await window.setUp(names, state, (id, data) => {
    heard = id === data.sent % names.length ? data : undefined;
    arrived?.();
  });
  const startUp = performance.now() - began;

  let sent = 0;
  const perEvent = async (events) => {
    const from = performance.now();
    for (const last = sent + events; sent++ < last; ) {
      send(names[sent % names.length], { sent, price: 9.5 });
      if (heard.sent < sent) {
        await new Promise((resolve) => {
          arrived = resolve;
        });
      }
    }
    sent--;
    return ((performance.now() - from) * 1000) / events;
  };
  await perEvent(2000);
  return { startUp, perEvent: await perEvent(20_000) };
}

if (!existsSync(join(FOLDER, "node_modules"))) execSync("npm ci --ignore-scripts", { cwd: FOLDER });
const peers = {
  mitt: await peerScript("mitt"),
  Turbine: await peerScript("turbine"),
  walkerOS: await peerScript("walkeros"),
};
const ours = new Map();
for (const { tags } of WORKLOADS) ours.set(tags, ours.get(tags) ?? (await ourScript(tags)));
const contenders = [...Object.keys(peers), "Tagwright"];
const samples = [];

await withChromium(async (inNewTab) => {
  for (let round = 0; round < ROUNDS; round++) {
    for (const workload of WORKLOADS) {
      for (const name of round % 2 ? contenders.toReversed() : contenders) {
        const job = {
          script: peers[name] ?? ours.get(workload.tags),
          names: namesOf(workload.tags),
          state: workload.state,
        };
        samples.push({ name, workload, ...(await inNewTab((page) => page.evaluate(measure, job))) });
      }
    }
  }
});

printTable(
  ["peer", "gzipped bytes"],
  Object.entries(peers).map(([name, code]) => [name, gzipSync(code, { level: 9 }).length]),
);
for (const [key, title] of Object.entries({ startUp: "start-up, ms", perEvent: "µs per event" })) {
  const row = (name) =>
    WORKLOADS.map((workload) =>
      median(samples.flatMap((one) => (one.name === name && one.workload === workload ? one[key] : []))),
    );
  const ratios = row("Tagwright").map((time, index) => time / row("Turbine")[index]);
  printTable(
    [title, ...WORKLOADS.map(({ label }) => label)],
    [...contenders.map((name) => [name, ...row(name)]), ["Tagwright ÷ Turbine", ...ratios]],
  );
}
