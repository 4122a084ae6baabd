import { warnOf } from "../../definitions/types.js";
import type { Checking } from "./checking.js";

/** Unknown and circular names were told of as they were resolved. */
export function checkNames({ names, isWhole, report, hasError }: Checking): void {
  // A tag or a name that was wrong may have lost its `use`.
  if (!isWhole || hasError(["tags"]) || hasError(["triggers"]) || hasError(["profile"])) return;
  for (const name of names.unused) {
    const message = `the trigger "${name}" is unused. Give a tag { use: ${JSON.stringify(name)} }, or take it out.`;
    warnOf("unused-trigger", report)(["triggers", name], message, name);
  }
}
