import { text } from "node:stream/consumers";
import { Script } from "node:vm";
import type { Location } from "../../authoring/problems.js";
import type { Place } from "../../manifest/error.js";
import { checkSnapshot, runCase } from "../../testing/run.js";
import { closeDoors } from "./doors.js";
import type { Outcome, Packed } from "./protocol.js";

/** The program that plays an editor's scenarios. It reads `Packed` from its input, and can reach little else. */

const { array, containers, cases }: Packed = JSON.parse(await text(process.stdin));
const { stdout } = process;
closeDoors();

const scripts = new Map(
  Object.entries(containers).map(([env, code]) => [
    env,
    new Script(`(window) => {${code}}`, { filename: "container.js" }),
  ]),
);
for (const { env, recorded, locations, ...written } of cases) {
  const locate = ([key, index]: Place): Location =>
    (key === "steps" && locations.steps[Number(index)]) || locations.name;
  const one = { ...written, locate };
  const { failure, failedStep, snapshot } = await runCase({ script: scripts.get(env) as Script, array }, one);
  const outcome: Outcome = { failure: failure ?? checkSnapshot(one, snapshot, recorded), failedStep };
  await new Promise((sent) => stdout.write(`${JSON.stringify(outcome)}\n`, sent));
}
process.exit();
