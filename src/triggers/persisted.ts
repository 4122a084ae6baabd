import { withStorage } from "../data-layer/persistence.js";
import type { KeysOf, TriggerOf } from "../definitions/types.js";
import { at, fail, requiredText, use } from "../engine/compile/context.js";
import { compileTest } from "../engine/compile/triggers.js";
import type { Condition } from "../engine/types.js";
import { watchStored } from "../engine/watch.js";
import type { Test } from "../manifest/match.js";
import type definition from "./persisted.definition.js";

export const storedCondition = (name: string, test: Test, where?: KeysOf<typeof definition>["storage"]): Condition => ({
  read: ({ engine: { host } }) =>
    (!where || where === "cookie" ? host.cookie?.(name) : undefined) ??
    (where === "cookie" ? undefined : withStorage(host, (store) => store.getItem(name), where)),
  test,
  watch: watchStored,
});

/** With no cookie, the answer is in the browser's storage. A server then gives the one that keeps the tag from firing. */
export const cookieIfThere = (name: string, test: Test, isVeto: boolean): Condition =>
  storedCondition(name, (value) => (value === undefined ? isVeto : test(value)), "cookie");

export const persistedTrigger: TriggerOf<typeof definition> = {
  trigger: "persisted",
  condition(trigger, context) {
    const { storage } = trigger;
    const name = requiredText(context, trigger, "name");
    if (storage && !["cookie", "local", "session"].includes(storage)) {
      fail(at(context, "storage"), `unknown storage "${storage}". Write cookie, local or session.`);
    }
    if (!storage || storage === "cookie") use(context, "cookies", `cookie:${name}`);
    if (storage && storage !== "cookie") use(context, "storage");
    const test = compileTest(context, trigger);
    const mayGuess = context.onServer && !storage && context.runOn !== "server";
    // Turned round, the careful guess would fire the tag.
    if (mayGuess && context.isNegated) use(context, "storage");
    if (mayGuess) return context.link(cookieIfThere, name, test, context.place.includes("except"));
    return context.link(storedCondition, name, test, storage);
  },
};
