// Times `tagwright check` and `tagwright build` as a user runs them, start-up included. Run `npm run build` first.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { stringify } from "yaml";

const CLI = resolve(import.meta.dirname, "../../dist/cli/main.js");
const { values } = parseArgs({ options: { runs: { type: "string", default: "5" } } });

/** Each tag has a path, an event, a condition, consent, and an address with three placeholders. No two are alike. */
const tagOf = (_, index) => ({
  id: `tag-${index}`,
  name: `Tag number ${index}`,
  urls: [{ path: `/section-${index % 50}/:page` }],
  triggers: [
    { type: "event", name: `event_${index % 200}` },
    { type: "datalayer", name: `user.segment${index % 20}`, value: `group${index}` },
  ],
  consent: ["analytics_storage"],
  template: "pixel",
  params: { url: `{{env.collector}}/p/${index}?page={{page.params.page}}&value={{event.data.value}}` },
});

const rowsOf = ({ id, name, urls: [{ path }], triggers: [event, condition], consent, template, params }) =>
  `${id},${name},${path},event,${event.name},,${consent},${template},${params.url}\n,,,datalayer,${condition.name},${condition.value}\n`;

const SETTINGS = {
  id: 1,
  environments: { production: { collector: "https://t.example.com" } },
  consent: { sources: ["gtag"] },
};
const HEADER = "id,name,path,trigger,trigger name,value,consent,template,params.url\n";

const FORMATS = {
  YAML: (tags) => ({ "manifest.yaml": stringify({ ...SETTINGS, tags }) }),
  JSON: (tags) => ({ "manifest.json": JSON.stringify({ ...SETTINGS, tags }, null, 2) }),
  CSV: (tags) => ({
    "manifest.yaml": stringify({ ...SETTINGS, include: ["tags.csv"] }),
    "tags.csv": HEADER + tags.map(rowsOf).join(""),
  }),
};

function medianSeconds(args, cwd) {
  const times = Array.from({ length: Number(values.runs) }, () => {
    const start = performance.now();
    execFileSync(process.execPath, [CLI, ...args], { cwd });
    return (performance.now() - start) / 1000;
  });
  return times.sort((a, b) => a - b)[Math.floor(times.length / 2)];
}

const dir = mkdtempSync(join(tmpdir(), "tagwright-bench-"));
try {
  console.log("| command | manifest | 1,000 tags | 10,000 tags | ratio |\n|---|---|---|---|---|");
  for (const [command, ...options] of [["check"], ["build", "--out", "release"]]) {
    for (const [format, filesOf] of Object.entries(FORMATS)) {
      const [few, many] = [1000, 10_000].map((length) => {
        const files = Object.entries(filesOf(Array.from({ length }, tagOf)));
        for (const [name, text] of files) writeFileSync(join(dir, name), text);
        return medianSeconds([command, files[0][0], ...options], dir);
      });
      console.log(
        `| \`${command}\` | ${format} | ${few.toFixed(2)} s | ${many.toFixed(2)} s | ${(many / few).toFixed(1)} |`,
      );
    }
  }
} finally {
  rmSync(dir, { recursive: true, force: true });
}
