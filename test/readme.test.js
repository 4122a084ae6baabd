import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../src/build/index.ts";
import { project, ROOT } from "./support/project.js";

const read = (name) => readFileSync(join(ROOT, name), "utf8");
const pages = readdirSync(join(ROOT, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);

test("the README's manifest has no problem", async () => {
  const folder = project({ "manifest.yaml": /```yaml\n(.*?)```/s.exec(read("README.md"))[1] });
  expect(await check(folder.path("manifest.yaml"))).toEqual([]);
});

test("the README lists every page of the manual, and no page links to a missing file", () => {
  const linksIn = (page) => [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) => path);
  expect(linksIn("README.md")).toEqual(expect.arrayContaining(pages));
  const broken = ["README.md", ...pages].flatMap((page) =>
    linksIn(page).flatMap((path) => (existsSync(join(ROOT, dirname(page), path)) ? [] : `${page}: ${path}`)),
  );
  expect(broken).toEqual([]);
});
