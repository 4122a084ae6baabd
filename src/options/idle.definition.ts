import { z } from "zod";
import { option } from "../definitions/types.js";

export default option({
  name: "idle",
  keys: z.object({ run: z.enum(["now", "idle"]).describe("`idle` runs after the next paint. Default: `now`.") }),
  labels: { run: "Timing" },
  words: { run: ({ run }) => (run === "idle" ? "runs when the browser is idle" : "runs at once") },
  stopped: () => ["waits for the next paint"],
});
