import { withStorage } from "../data-layer/persistence.js";
import { at, fail, requiredText, type TriggerType, use } from "../engine/compile/context.js";
import { compileTest } from "../engine/compile/triggers.js";
import type { Condition } from "../engine/types.js";
import { watchStored } from "../engine/watch.js";
import type { Test } from "../manifest/match.js";
import type { Trigger } from "../manifest/types.js";

export const storedCondition = (name: string, test: Test, where?: Trigger["storage"]): Condition => ({
  read: ({ engine: { host } }) =>
    (!where || where === "cookie" ? host.cookie?.(name) : undefined) ??
    (where === "cookie" ? undefined : withStorage(host, (store) => store.getItem(name), where)),
  test,
  watch: watchStored,
});

export const persistedTrigger: TriggerType = {
  trigger: "persisted",
  condition(trigger, context) {
    const { storage } = trigger;
    const name = requiredText(context, trigger, "name");
    if (storage && !["cookie", "local", "session"].includes(storage)) {
      fail(at(context, "storage"), `unknown storage "${storage}". Write cookie, local or session.`);
    }
    if (!storage || storage === "cookie") use(context, "cookies", `cookie:${name}`);
    if (storage && storage !== "cookie") use(context, "storage");
    return context.link(storedCondition, name, compileTest(context, trigger), storage);
  },
};
