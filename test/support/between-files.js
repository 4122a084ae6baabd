// Test files share a worker, so that libraries such as rollup and terser are loaded and warmed up once. This runs
// before each file, and gives it what a worker of its own would: fresh copies of our modules, and clean globals.
import { afterAll, vi } from "vitest";

vi.resetModules();

const globals = new Set(Object.keys(globalThis));
const env = { ...process.env };

afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
  // Names that start with two underscores belong to the libraries, which stay loaded.
  for (const name of Object.keys(globalThis)) if (!globals.has(name) && !name.startsWith("__")) delete globalThis[name];
  for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
});
