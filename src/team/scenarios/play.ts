import { z } from "zod";
import type { Failure } from "../../testing/run.js";
import type { TeamReview } from "../protocol.js";
import { answersOf, SECONDS_EACH } from "./answers.js";
import type { Cell } from "./cell.js";
import type { Outcome, Packed } from "./protocol.js";

/** The player has run an editor's code, so what it prints is checked like any other input. */
const lines = z.array(z.string());
const outcome = z.object({
  failure: z
    .object({
      file: z.string(),
      line: z.number().optional(),
      column: z.number().optional(),
      message: z.string(),
      diff: lines,
      why: lines,
    })
    .optional(),
  failedStep: z.number().optional(),
});

/** One outcome for each case, or fewer if one of them has not ended. */
const playIn = (cell: Cell, packed: Packed): Promise<Outcome[]> =>
  answersOf(cell("team/scenarios/player.js"), packed, outcome, packed.cases.length);

const STOPPED = `it did not end within ${SECONDS_EACH} seconds and the player's memory, so the rest were not played. Look for code that never returns.`;

/** Plays a suite. For the reasons of those that fail, they are played again with the debug container. */
export async function playSuite(
  cell: Cell,
  pack: (isDebug: boolean) => Promise<Packed>,
): Promise<TeamReview["scenarios"]> {
  const packed = await pack(false);
  const outcomes = packed.cases.length ? await playIn(cell, packed) : [];
  const failed = packed.cases.filter((_, index) => outcomes[index]?.failedStep);
  const debug = failed.length ? await playIn(cell, { ...(await pack(true)), cases: failed }) : [];
  return packed.cases.slice(0, outcomes.length + 1).map((one, index) => {
    const stopped: Failure = { ...one.locations.name, message: STOPPED, diff: [], why: [] };
    const { failure, failedStep } = outcomes[index] ?? { failure: stopped };
    const again = debug[failed.indexOf(one)];
    const why = again && again.failedStep === failedStep ? again.failure?.why : undefined;
    return { name: `${one.scenario.name}`, failure: failure && { ...failure, why: why ?? failure.why } };
  });
}
