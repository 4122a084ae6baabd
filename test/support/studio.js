import { onTestFinished } from "vitest";
import { dev } from "../../src/studio/dev.ts";
import { project } from "./project.js";

export const SHOP = `# The shop's tags. Ask Marketing before you change one.
id: 1001
consent: { sources: [gtag] }

variables:
  collector: /hit   # the same on every site

tags:
  # Counts every page.
  - id: view
    name: 'Page view'
    triggers:
      - { type: pageView }
    template: pixel
    params:
      url: "{{var.collector}}/view"

  - id: checkout
    name: Checkout step
    urls:
      - { path: "/checkout/:step" }
      - { url: "[?&]preview=", reverse: true }
    triggers:
      - { type: event, name: step }
    consent: [analytics_storage]
    template: pixel
    params:
      url: https://t.example.com/step
`;

/** A dev server on a folder of files, for one test. The first file is the manifest. */
export async function studio(files = { "tags.yaml": SHOP }, options = {}) {
  const folder = project(files);
  const builds = [];
  const onBuild = (result) => builds.push(result);
  const { url, close } = await dev(folder.path(Object.keys(files)[0]), { port: 0, onBuild, ...options });
  onTestFinished(close);
  const get = async (name) => (await fetch(`${url}/api/${name}`)).json();
  const post = async (name, body) => {
    const response = await fetch(`${url}/api/${name}`, {
      method: "POST",
      body: JSON.stringify({ edits: [], ...body }),
    });
    return { status: response.status, body: await response.json() };
  };
  /** One file's contents after `change` has been applied to them. */
  const edit = async (change, name) => {
    const file = (await get("project")).files.find(({ file }) => !name || file === name);
    change(file);
    return { edits: [file] };
  };
  return {
    ...folder,
    url,
    builds,
    get,
    post,
    edit,
    container: async () => (await fetch(`${url}/container.js`)).text(),
  };
}
