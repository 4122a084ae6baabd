import { copiesIn } from "../engine/cookie-copies.js";
import type { HostPart } from "./host.js";

/** In a sandboxed frame, touching `document.cookie` throws. */
export const cookieCopies: HostPart = ({ document }) => ({
  cookieCopies(name, asWritten) {
    try {
      return copiesIn(document.cookie, name, asWritten);
    } catch {
      return [];
    }
  },
});
