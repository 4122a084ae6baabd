import { execFile } from "node:child_process";
import { devNull } from "node:os";
import { InputError } from "../../authoring/problems.js";

/** No hook or monitor that a repository names is run, and what git has acknowledged is on the disk. */
const SETTINGS = [
  `core.hooksPath=${devNull}`,
  "core.fsmonitor=false",
  "core.fsync=committed,reference",
  "maintenance.auto=false",
  "gc.autoDetach=false",
];

/** These would point git at another repository. */
const LEFT_OUT = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|NAMESPACE)$/;

const PATIENCE = 60_000;

export class GitError extends InputError {}

export type Git = (args: string[], input?: Uint8Array | string) => Promise<Buffer>;

export function gitIn(dir: string): Git {
  const inherited = Object.entries(process.env).filter(([name]) => !LEFT_OUT.test(name));
  const env = { ...Object.fromEntries(inherited), GIT_TERMINAL_PROMPT: "0", GIT_LITERAL_PATHSPECS: "1", LC_ALL: "C" };
  const options = { cwd: dir, env, encoding: "buffer", maxBuffer: 2 ** 30, timeout: PATIENCE } as const;
  return (args, input) =>
    new Promise((resolve, reject) => {
      const child = execFile(
        "git",
        [...SETTINGS.flatMap((each) => ["-c", each]), ...args],
        options,
        (error, output, told) => {
          if (!error) return resolve(output);
          if (error.code === "ENOENT")
            return reject(new InputError("The team server needs git. Install it, and start again."));
          // An address may hold a password.
          const reason =
            `${told}`.trim().replace(/\/\/[^/\s]*@/g, "//") || `it ended with ${error.signal ?? error.code}`;
          reject(new GitError(`git ${args[0]} failed in ${dir}: ${reason}`));
        },
      );
      child.stdin?.on("error", () => {}).end(input);
    });
}
