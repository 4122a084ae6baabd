import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { transform } from "esbuild";

const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));
const sourceOf = (built) => built.replace(/^(\.\/)?dist/, "src").replace(/\.js$/, ".ts");
const published = [...Object.values(exports).flatMap((entry) => entry.default ?? []), ...Object.values(bin)];
// The command finds these by listing their folder.
const commands = readdirSync("src/cli/commands").map((file) => `src/cli/commands/${file}`);

const typescript = {
  name: "typescript",
  buildStart: () => rmSync("dist", { recursive: true, force: true }),
  resolveId: (id, importer) => (importer ? resolve(dirname(importer), id.replace(/\.js$/, ".ts")) : null),
  transform: async (code) => (await transform(code, { loader: "ts", target: "es2022" })).code,
};

export default {
  // The compiler bundles containers from runtime.js, so it is an entry though nobody imports it by name.
  input: [...published.map(sourceOf).filter((file) => existsSync(file)), ...commands, "src/build/runtime.ts"],
  external: (id, importer) => Boolean(importer) && !id.startsWith(".") && !isAbsolute(id),
  plugins: [typescript],
  // One file per module lets a container, and a user's own bundler, take only the parts in use.
  output: { dir: "dist", preserveModules: true, preserveModulesRoot: "src" },
};
