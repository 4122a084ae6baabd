import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,js}"],
    globalSetup: "test/support/programs.mjs",
    // Many tests wait for a browser or a server, so even two cores keep two workers busy.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Generous, for builds and browsers on a busy machine. No test measures time.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 20_000 } },
    restoreMocks: true,
    unstubGlobals: true,
    onConsoleLog: (log) => !log.startsWith("Tagwright"),
  },
});
