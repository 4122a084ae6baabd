// Simulated weeks of a site's reports of health, summed by the hour as the team server sums them.
import { HISTORY } from "../../src/team/health/detect.ts";
import { judgeTag } from "../../src/team/health/judge.ts";

const uniform = (random, least = 0, most = 1) => least + (random.int(1, 1e9) / (1e9 + 1)) * (most - least);
const normal = (random) => Math.sqrt(-2 * Math.log(uniform(random))) * Math.cos(2 * Math.PI * uniform(random));

function poisson(random, mean) {
  if (mean > 50) return Math.max(0, Math.round(mean + Math.sqrt(mean) * normal(random)));
  let count = 0;
  for (let left = uniform(random); left > Math.exp(-mean); left *= uniform(random)) count++;
  return count;
}

function binomial(random, trials, share) {
  const spread = Math.sqrt(trials * share * (1 - share));
  if (trials > 200) return Math.min(trials, Math.max(0, Math.round(trials * share + spread * normal(random))));
  return Array.from({ length: trials }).filter(() => random.chance(share)).length;
}

const daytime = (hour) => Math.sin((((hour % 24) - 9) / 24) * 2 * Math.PI);
const isWeekend = (hour) => Math.floor(hour / 24) % 7 >= 5;

/** Nights have a ninth of the afternoon's traffic, and weekends 60% of a weekday's. There is a release every third day. */
export const loadsOf = (random, perDay, hours) =>
  Array.from({ length: hours }, (_, hour) => ({
    hour,
    publication: 1 + Math.floor(hour / 72),
    count: poisson(random, (perDay / 24) * (1 + 0.8 * daytime(hour)) * (isWeekend(hour) ? 0.68 : 1.13)),
  }));

/**
 * A tag that fires `rate` times for each page load. That rate is itself up to 35% higher by day and lower by night,
 * up to 30% off at weekends, and 8% off from day to day. One tag in four fires in bursts of three.
 */
export const tagOf = (random, rate = 10 ** uniform(random, -3, 0)) => ({
  rate,
  swing: uniform(random, 0, 0.35),
  weekend: uniform(random, 0.7, 1.3),
  burst: random.chance(0.25) ? 3 : 1,
  blocked: uniform(random, 0, 0.25),
  lacking: random.pick([0, 0.02, 0.1]),
});

export const BREAKS = {
  stopped: (tag) => ({ ...tag, rate: 0 }),
  doubled: (tag) => ({ ...tag, repeats: 2 }),
  failing: (tag) => ({ ...tag, blocked: 1 }),
  missing: (tag) => ({ ...tag, lacking: 1 }),
};

/** `tagAt(hour)` gives the tag as it is in that hour. */
export function figuresOf(random, loads, tagAt) {
  const [sums, missing] = [[], []];
  let mood = 1;
  for (const { hour, publication, count } of loads) {
    const { rate, swing, weekend, burst, blocked, lacking, repeats = 1 } = tagAt(hour);
    if (hour % 24 === 0) mood = Math.exp(0.08 * normal(random));
    const mean = count * rate * mood * (1 + swing * daytime(hour)) * (isWeekend(hour) ? weekend : 1);
    const [bursts, size] = [poisson(random, mean / burst), burst * repeats];
    if (!bursts) continue;
    sums.push({
      hour,
      publication,
      fired: bursts * size,
      failed: 0,
      squares: bursts * size ** 2,
      blocked: binomial(random, bursts, blocked) * size,
    });
    const lacks = binomial(random, bursts, lacking) * size;
    if (lacks) missing.push({ hour, publication, param: "value", count: lacks });
  }
  return { loads, sums, missing };
}

/** Judges at the end of each hour from `from` to `to`, and gives the alerts, each with the hour in which it was found. */
export function alertsOf(figures, from, to, { untilFirst } = {}) {
  const cases = [];
  for (let now = from; now < to && !(untilFirst && cases.length); now++) {
    const known = (rows) => rows.filter(({ hour }) => hour <= now && hour >= now - HISTORY);
    const seen = { loads: known(figures.loads), sums: known(figures.sums), missing: known(figures.missing) };
    const { begun, recovered } = judgeTag(seen, cases);
    for (const [alert, until] of recovered) alert.until = until;
    cases.push(...begun.map((alert) => ({ ...alert, found: now })));
  }
  return cases;
}
