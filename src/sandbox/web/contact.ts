import { demand, text } from "../run.js";
import type { WebSandbox } from "./types.js";

/**
 * The address guard of a gallery template. It gives the whole address, which is the one that the permission has
 * covered, or nothing if the visitor has withdrawn the tag's consent since it fired.
 */
export function addressFor(sandbox: WebSandbox, permission: string, address: unknown): string | undefined {
  const { href } = new URL(text(address), sandbox.window.document.baseURI);
  demand(sandbox, permission, href);
  return sandbox.scope.isDenied?.() ? undefined : href;
}
