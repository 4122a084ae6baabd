import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { build, transform } from "esbuild";

const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));
const sourceOf = (built) => built.replace(/^(\.\/)?dist/, "src").replace(/\.js$/, ".ts");
const scriptsOf = (entry) => (entry.types ? Object.values(entry) : [entry]).filter((file) => file.endsWith(".js"));
const published = [...new Set(Object.values(exports).flatMap(scriptsOf)), ...Object.values(bin)];
// The command finds these by listing their folder.
const commands = readdirSync("src/cli/commands").map((file) => `src/cli/commands/${file}`);

// The compiler bundles containers from these, so they are entries though nobody imports them by name.
const linked = [
  "src/build/runtime.ts",
  "src/build/gallery-runtime.ts",
  "src/build/relay-runtime.ts",
  "src/ssr/reports.ts",
  "src/inspector/observer.ts",
  "src/inspector/overlay.ts",
  "src/inspector/frame.ts",
];

const typescript = {
  name: "typescript",
  buildStart: () => rmSync("dist", { recursive: true, force: true }),
  resolveId: (id, importer) => (importer ? resolve(dirname(importer), id.replace(/\.js$/, ".ts")) : null),
  transform: async (code) => (await transform(code, { loader: "ts", target: "es2022" })).code,
};

/** The studio's and the team server's pages ship ready to serve, so that their libraries are no dependencies of the package. */
const studio = {
  name: "studio",
  async writeBundle() {
    await build({
      entryPoints: [
        { in: "src/studio/app/main.tsx", out: "studio" },
        { in: "src/studio/app/styles/index.css", out: "studio" },
        { in: "src/team/app/main.tsx", out: "team" },
        { in: "src/team/app/styles/index.css", out: "team" },
        { in: "src/studio/preview/driver.ts", out: "driver" },
      ],
      outdir: "dist/studio/assets",
      bundle: true,
      // The package is marked as free of side effects, which the studio's first import is not.
      plugins: [
        {
          name: "settings",
          setup: ({ onResolve }) =>
            onResolve({ filter: /schema-settings/ }, () => ({ path: resolve("src/studio/app/schema-settings.ts") })),
        },
      ],
      minify: true,
      format: "iife",
      target: "es2022",
    });
  },
};

// The relay starts these as programs of their own.
const started = [
  "src/relay/isolation/child.ts",
  "src/relay/isolation/watchdog.ts",
  "src/team/jobs/child.ts",
  "src/team/scenarios/player.ts",
  "src/team/studio/dry-runner.ts",
  "src/studio/server/tester.ts",
];

/** Rollup drops a module's directive, and React's bundlers go by this one. */
const CLIENT = '"use client";';
const banner = ({ facadeModuleId: file }) => (file && readFileSync(file, "utf8").startsWith(CLIENT) ? CLIENT : "");

export default {
  input: [...published.map(sourceOf), ...commands, ...linked, ...started],
  external: (id, importer) => Boolean(importer) && !id.startsWith(".") && !isAbsolute(id),
  plugins: [typescript, studio],
  // One file per module lets a container, and a user's own bundler, take only the parts in use.
  output: { dir: "dist", preserveModules: true, preserveModulesRoot: "src", banner },
};
