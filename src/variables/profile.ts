import { read } from "../data-layer/values.js";
import { failUnknown, type PlaceholderSource, use } from "../engine/compile/context.js";
import { profileOf } from "../engine/profile/profile.js";
import type { Getter } from "../engine/types.js";
import { inBraces } from "../manifest/placeholders.js";
import { unknownField } from "./names.js";

export const VISIT_FACTS = ["number", "pages", "landing", "source", "daysSinceLast"];

export const profileValue =
  (name: string, keys: string[]): Getter =>
  ({ engine }) =>
    read(profileOf(engine)?.field(name), keys);

export const visitValue =
  (name: string): Getter =>
  ({ engine }) =>
    read(profileOf(engine)?.read().visit, [name]);

export const withProfileConsent =
  (getter: Getter): Getter =>
  (scope) =>
    profileOf(scope.engine)?.hasConsent() ? getter(scope) : undefined;

export const profileSource: PlaceholderSource = {
  placeholder: "profile",
  getter(path, context) {
    const [name = "", ...keys] = path.split(".");
    const choices = Object.keys(context.manifest.profile?.fields ?? {});
    if (!choices.includes(name)) {
      const [finding, mend] = [`the profile has no field "${name}".`, "Add it under profile.fields."];
      failUnknown(context, { name, choices, finding, mend }, { near: inBraces(`profile.${path}`) });
    }
    use(context, "visitor", "storage", "profile");
    return context.link(profileValue, name, keys);
  },
};

export const visitSource: PlaceholderSource = {
  placeholder: "visit",
  getter(name, context) {
    if (!VISIT_FACTS.includes(name)) unknownField(context, "visit", name, VISIT_FACTS);
    use(context, "visitor", "storage", "profile", "visit");
    return context.link(visitValue, name);
  },
};
