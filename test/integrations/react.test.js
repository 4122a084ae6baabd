// React's development build, which warns of mismatches and runs effects twice. vite.test.js has the production one.
import { createRequire } from "node:module";
import { join } from "node:path";
import { build as bundle } from "esbuild";
import { expect, test } from "vitest";
import { createContainer } from "../../src/ssr/index.ts";
import { watch } from "../support/apps.js";
import { containerOf, newPage, serve } from "../support/browser.js";
import { filesShownIn } from "../support/manual.js";
import { project, ROOT } from "../support/project.js";
import { pixel } from "../support/server.js";
import { on, PAGE_VIEW } from "../support/stage.js";

const MANIFEST = {
  id: 1,
  tags: [pixel("view", PAGE_VIEW), pixel("item", on("view_item"), { show: "{{event.data.sku}}" })],
};
const STRICT = "script-src 'nonce-n'; require-trusted-types-for 'script'; trusted-types tagwright";

const APP = `import { Activity, StrictMode, useEffect, useState } from "react";
  import { Snippet, useTagEvent } from "tagwright/react";
  import { Document } from "./document.jsx";

  function Product({ sku }) {
    useTagEvent(sku && "view_item", { sku });
    return <h1>{sku}</h1>;
  }
  export function App({ kind, tags, nonce }) {
    const [{ sku, mode }, show] = useState({ sku: "A1" });
    useEffect(() => { window.show = show; });
    const product = <Activity mode={mode}><Product sku={sku} /></Activity>;
    if (kind === "output") return <StrictMode><Document tags={tags}>{product}</Document></StrictMode>;
    const body = <>{product}<Snippet nonce={nonce} /></>;
    return <StrictMode>{kind === "browser" ? body : <html lang="en"><body>{body}</body></html>}</StrictMode>;
  }`;

let made;
async function make() {
  const folder = project({
    "document.jsx": filesShownIn("frameworks.md")["document.jsx"],
    "app.jsx": APP,
    "server.jsx": `import { renderToString } from "react-dom/server"; import { App } from "./app.jsx";
      export const render = (props) => renderToString(<App {...props} />);`,
    "client.jsx": `import { createRoot, hydrateRoot } from "react-dom/client"; import { flushSync } from "react-dom";
      import { App } from "./app.jsx";
      const app = <App kind={location.pathname.slice(1)} />;
      window.change = (state) => flushSync(() => show(state));
      if (app.props.kind === "browser") createRoot(document.querySelector("main")).render(app);
      else hydrateRoot(document, app);`,
  });
  const options = {
    bundle: true,
    jsx: "automatic",
    tsconfigRaw: {},
    nodePaths: [join(ROOT, "node_modules")],
    alias: { "tagwright/react": join(ROOT, "src/integrations/react/index.ts") },
  };
  await bundle({ ...options, entryPoints: [folder.path("client.jsx")], outfile: folder.path("client.js") });
  await bundle({
    ...options,
    entryPoints: [folder.path("server.jsx")],
    outfile: folder.path("server.cjs"),
    platform: "node",
  });
  const { render } = createRequire(import.meta.url)(folder.path("server.cjs"));
  return { render, scripts: { "/client.js": folder.read("client.js"), "/container.js": await containerOf(MANIFEST) } };
}

test.each([
  ["the snippet in a page that is rendered in the browser", "browser"],
  ["the snippet in a page that is hydrated", "hydrated"],
  ["a server's output", "output"],
])("with %s, a hook raises its event once for each showing, and React has no warning", async (_, kind) => {
  made ??= await make();
  const { render, scripts } = made;
  const origin = await serve(async (request, response) => {
    const script = scripts[request.url];
    if (script) return response.setHeader("content-type", "text/javascript").end(script);
    if (request.url !== `/${kind}`) return response.writeHead(204).end();
    const tags = await createContainer(MANIFEST).page(request, { nonce: "n" }).render();
    const html = kind === "browser" ? "<main></main>" : render({ kind, tags, nonce: "n" });
    response.writeHead(200, { "content-type": "text/html", "content-security-policy": STRICT });
    response.end(`<!doctype html>${html}<script nonce="n" src="/client.js"></script>`);
  });
  const page = await newPage();
  const { hits, complaints } = await watch(page);
  await page.goto(`${origin}/${kind}`);
  await expect.poll(() => hits.toSorted()).toEqual(["item?A1", "view?"]);

  const states = [{ sku: "A1" }, {}, { sku: "B2" }, { sku: "B2", mode: "hidden" }, { sku: "B2" }, { sku: "last" }];
  for (const state of states) {
    await page.evaluate((state) => change(state) ?? new Promise((done) => requestIdleCallback(done)), state);
  }
  await expect.poll(() => hits.toSorted()).toEqual(["item?A1", "item?B2", "item?B2", "item?last", "view?"]);
  expect([complaints, await page.locator("script[src='/container.js']").count()]).toEqual([[], 1]);
});
