import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { suiteOf, testFiles } from "./test/support/suites.mjs";

/** `globalSetup` installs the programs that a suite needs, and runs only if one of the suite's files does. */
const suite = (name, globalSetup) => ({
  test: {
    name,
    include: testFiles().filter((file) => suiteOf(file) === name),
    globalSetup,
    env: { TEST_SUITE: name },
    isolate: false,
    setupFiles: "test/support/between-files.js",
    // Generous, for builds and browsers on a busy machine. No test measures time.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 20_000 } },
    restoreMocks: true,
    unstubGlobals: true,
  },
});

export default defineConfig({
  test: {
    projects: [
      suite("quick", "test/support/install-redis.mjs"),
      suite("browser", "test/support/programs.mjs"),
      suite("package"),
    ],
    // Many tests wait for a browser or a server, so even two cores keep two workers busy.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    onConsoleLog: (log) => !log.startsWith("Tagwright"),
  },
});
