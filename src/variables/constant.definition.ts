import { z } from "zod";
import { variable } from "../definitions/types.js";

export default variable({
  name: "constant",
  summary: "A value that you write once and use in many tags.",
  details: "Plain text, a number or a boolean under `variables` is short for this.",
  keys: z.object({ value: z.unknown().describe("Any value. Its text may hold placeholders.") }),
  example: { value: "G-ABC123" },
  cases: ({ value }) => [{ gives: value }],
});
