import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,js}"],
    globalSetup: "test/support/programs.mjs",
    // Generous, for builds and browsers on a busy machine. No test measures time.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    restoreMocks: true,
    unstubGlobals: true,
    onConsoleLog: (log) => !log.startsWith("Tagwright"),
  },
});
