import type { Neighbour } from "../../manifest/types.js";
import { fireRound } from "../run.js";
import { later, shared } from "../signals.js";
import type { Engine, Firing, HandlerContext, Option, Run } from "../types.js";
import { htmlChannel } from "./page.js";

/**
 * Setup and cleanup tags, by Google's rules. After a tag that has run, the next follows in a later task. After one that
 * lacks consent, or has had its turn, it follows at once.
 */

/** When a tag has ended: as soon as it has started, when its promise settles, or when its HTML says so. */
export type Ending = "start" | "promise" | "told";

/** A tag has succeeded or failed. With neither, a failure has stopped the whole sequence. */
type Then = (hasSucceeded?: boolean) => void;

/** The end of one try of a tag. Unlike a promise, it calls back at once if it is known. */
interface End {
  settle(hasSucceeded: boolean): void;
  wait(then: Then): void;
}

function createEnd(): End {
  const waiting: Then[] = [];
  let outcome: boolean | undefined;
  return {
    settle(hasSucceeded) {
      outcome ??= hasSucceeded;
      for (const then of waiting.splice(0)) then(outcome);
    },
    wait: (then) => void (outcome === undefined ? waiting.push(then) : then(outcome)),
  };
}

interface Member {
  run: Run;
  enter: Run["fire"];
  /** While another tag is starting this one: how that one goes on. */
  caller?: Then;
}

const membersOf = (engine: Engine): Map<string, Member> => shared(engine, "sequences", () => new Map());

const inLaterTask = (engine: Engine, work: () => void): void => void later(engine, 0, () => engine.step(work));

/** A tag that is paused, inactive on this page or outside its dates has failed. */
function start({ run: { engine }, event, context: { page } }: Firing, { id }: Neighbour, then: Then): void {
  const member = membersOf(engine).get(`${id}`);
  const { match } = member?.run.tag ?? {};
  if (!member || (match && !match(page))) {
    inLaterTask(engine, () => then(false));
    return;
  }
  member.caller = then;
  engine.core.guard(() => fireRound(member.run, { event, page }), id);
  const { caller } = member;
  member.caller = undefined;
  caller?.(false);
}

/** A tag that another has started does not mind its own exceptions. */
export const pastExceptions: Option = (run) => {
  const { fire } = run;
  const member = membersOf(run.engine).get(`${run.tag.id}`);
  run.fire = (firing) => (member?.caller ? member.enter : fire)(firing);
};

export const inSequence =
  (ending: Ending, oncePerEvent: boolean, setup?: Neighbour, cleanup?: Neighbour): Option =>
  (run) => {
    const { engine, fire, call, tag } = run;
    const { core, host } = engine;
    const results = new WeakMap<HandlerContext, unknown>();
    const ends = new WeakMap<object, End>();
    let latest: End | undefined;
    let tries = 0;
    // Params are filled after the setup tag. A tag that is spent still starts the others, and so must go on listening.
    run.tag = { ...tag, params: undefined, limit: undefined };
    run.call = (context) => {
      const result = call(context);
      results.set(context, result);
      return result;
    };

    const follow = (context: HandlerContext, end: End): void => {
      const result = results.get(context) as PromiseLike<unknown> | undefined;
      const settleLater = (hasSucceeded: boolean) => (): void => inLaterTask(engine, () => end.settle(hasSucceeded));
      if (!results.has(context)) end.settle(false);
      else if (ending === "told") result?.then?.(undefined, settleLater(false));
      // HTML waits for the page's body.
      else if (!result?.then || (ending === "start" && host.window?.document.body)) settleLater(true)();
      else result.then(settleLater(true), settleLater(false));
    };

    const launch = (firing: Firing, end: End): unknown => {
      const { context, event } = firing;
      const stopHearing = engine.on<boolean>(htmlChannel(tag.id), (hasSucceeded) =>
        inLaterTask(engine, () => end.settle(hasSucceeded)),
      );
      end.wait(stopHearing);
      const result = core.guard(() => {
        context.params = tag.params?.({ engine, tag, event, page: context.page }) ?? {};
        return fire(firing) as PromiseLike<unknown> | undefined;
      }, tag.id);
      if (tag.limit) run.count = tries;
      // Another option has delayed it.
      if (result?.then && !results.has(context)) result.then(() => engine.step(() => follow(context, end)));
      else follow(context, end);
      return result;
    };

    /** A tag that does not fire again ends as it did before. */
    const tryOnce = (firing: Firing, then: Then): unknown => {
      const subject = (oncePerEvent && firing.event) || firing;
      const earlier = ends.get(subject) ?? (tries >= (tag.limit ?? Infinity) ? latest : undefined);
      const end = earlier ?? createEnd();
      if (earlier) firing.stoppedBy = ends.has(subject) ? "event" : "limit";
      else {
        tries++;
        latest = end;
        ends.set(subject, end);
      }
      end.wait(then);
      return earlier ? undefined : launch(firing, end);
    };

    const enter: Run["fire"] = (firing) => {
      const { caller } = member;
      member.caller = undefined;
      return new Promise((resolve) => {
        let result: unknown;
        const finish: Then = (hasSucceeded) => {
          caller?.(hasSucceeded);
          queueMicrotask(() => resolve(result));
        };
        const afterOwn: Then = (hasSucceeded) => {
          if (!cleanup) finish(hasSucceeded);
          else if (!hasSucceeded && cleanup.stopOnFailure) finish();
          else start(firing, cleanup, finish);
        };
        const afterSetup: Then = (hasSucceeded) => {
          if (hasSucceeded || (hasSucceeded === false && !setup?.stopOnFailure)) result = tryOnce(firing, afterOwn);
          else {
            firing.stoppedBy = "setup";
            finish();
          }
        };
        if (setup) start(firing, setup, afterSetup);
        else afterSetup(true);
      });
    };
    const member: Member = { run, enter };
    membersOf(engine).set(`${tag.id}`, member);
    run.fire = enter;
  };
