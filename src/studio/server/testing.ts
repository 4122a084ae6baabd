import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { TestNews } from "../review-protocol.js";
import type { TestOrder } from "./tester.js";

/** The path is the same from `src` and from `dist`. */
const TESTER = fileURLToPath(new URL("../../../dist/studio/server/tester.js", import.meta.url));

const PATIENCE_SECONDS = 120;
const STUCK = `A scenario has not ended in ${PATIENCE_SECONDS} seconds. Look for code of your own that never returns.`;
const CRASHED = `The program that runs them has stopped. Run "tagwright test" in a terminal to see why.`;

/** Tests a draft in a process of its own. `hear` is given an `end` last, unless the function that this gives is called. */
export function startTesting(order: TestOrder, hear: (news: TestNews) => void): () => void {
  const child = fork(TESTER, { serialization: "advanced", execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
  let isOver = false;
  const stop = (): void => {
    isOver = true;
    clearTimeout(timer);
    process.off("exit", stop);
    child.kill("SIGKILL");
  };
  const pass = (news: TestNews): void => {
    if (isOver) return;
    timer.refresh();
    if ("end" in news) stop();
    hear(news);
  };
  const timer = setTimeout(() => pass({ end: true, reason: STUCK }), PATIENCE_SECONDS * 1000);
  process.on("exit", stop);
  child.on("message", pass);
  for (const event of ["close", "error"]) child.on(event, () => pass({ end: true, reason: CRASHED }));
  child.send(order);
  return stop;
}
