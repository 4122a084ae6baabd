// How soon a broken tag is found, and how many false alarms there are, on simulated sites. docs/health.md has the model.
import { join } from "node:path";
import { build } from "esbuild";
import { randomOf } from "../support/random.js";

const entryPoints = [join(import.meta.dirname, "../support/traffic.js")];
const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
const { alertsOf, BREAKS, figuresOf, loadsOf, tagOf } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

const { MONTHS = 3, TRIALS = 10, SEED = 1 } = process.env;
const [WEEK, MONTH, PAST] = [168, 720, 504];
const SITES = { small: 300, large: 30_000 };

for (const [name, perDay] of Object.entries(SITES)) {
  const random = randomOf(Number(SEED));
  const alarms = [];
  for (let month = 0; month < MONTHS; month++) {
    // The first month is also the site's first, with no history at all.
    const from = month ? PAST : 0;
    const loads = loadsOf(random, perDay, from + MONTH);
    for (const tag of random.list(100, 100, () => tagOf(random)))
      alarms.push(
        ...alertsOf(
          figuresOf(random, loads, () => tag),
          from,
          from + MONTH,
        ),
      );
  }
  console.log(`\nThe ${name} site, with ${perDay} reporting page loads a day.`);
  console.log(
    `False alarms in ${MONTHS} months of 100 tags: ${alarms.length}`,
    ...alarms.map(({ shift, found }) => `${shift.kind} in hour ${found}`),
  );
  console.log(`\n| median hours until found | ${Object.keys(BREAKS).join(" | ")} |\n|---|--:|--:|--:|--:|`);
  for (const rate of [1, 0.1, 0.01]) {
    const cells = Object.entries(BREAKS).map(([kind, broken]) => {
      const hours = random.list(Number(TRIALS), Number(TRIALS), () => {
        const [tag, at] = [tagOf(random, rate), PAST + random.int(0, WEEK - 1)];
        const loads = loadsOf(random, perDay, at + 2 * WEEK);
        const figures = figuresOf(random, loads, (hour) => (hour < at ? tag : broken(tag)));
        const [alert] = alertsOf(figures, at, at + 2 * WEEK, { untilFirst: true });
        return alert?.shift.kind === kind ? alert.found + 1 - at : Infinity;
      });
      const median = hours.sort((a, b) => a - b)[Math.floor(hours.length / 2)];
      const found = hours.filter(Number.isFinite).length;
      return `${Number.isFinite(median) ? median : "over 336"}${found < hours.length ? ` (${found} of ${hours.length} found)` : ""}`;
    });
    console.log(`| ${rate * 100} in 100 page loads | ${cells.join(" | ")} |`);
  }
}
