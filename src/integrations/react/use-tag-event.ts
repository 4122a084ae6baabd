"use client";

import { toJson } from "../../engine/text.js";
import { callInPage } from "./calls.js";
import { useShowing } from "./use-showing.js";

/**
 * Raises an event once when the component is shown, and again only if the name or the data's content changes.
 * With no name it raises nothing, for as long as the data is still loading.
 */
export function useTagEvent(name: string | false | null | undefined, data?: unknown): void {
  useShowing(
    () => toJson([name, data]),
    () => name && callInPage(["trigger", name, { data }]),
  );
}
