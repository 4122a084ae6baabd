import { parseFragment } from "parse5";
import { createContainer } from "../../src/ssr/index.ts";

export const pixel = (id, triggers, { show = "", ...keys } = {}) => ({
  id,
  triggers: [triggers].flat(),
  template: "pixel",
  params: { url: `/hit/${id}?${show}` },
  ...keys,
});

/** Renders one page of a manifest, or of a list of tags. `act` gets its data layer. `faults` lists what was reported. */
export async function renderPage(manifest, { act, url = "https://shop.test/", ...request } = {}) {
  const faults = [];
  const container = createContainer({ id: 1, ...(Array.isArray(manifest) ? { tags: manifest } : manifest) });
  const page = container.page({ url, onError: (error, tag) => faults.push([tag, error.message]), ...request });
  act?.(page.dataLayer);
  return { ...(await page.render()), faults };
}

/** The top-level nodes of some HTML, as a browser parses it. */
export const elementsOf = (html) =>
  parseFragment(html).childNodes.map(({ nodeName, attrs = [], childNodes }) => ({
    name: nodeName,
    text: childNodes?.[0]?.value,
    ...Object.fromEntries(attrs.map(({ name, value }) => [name, value])),
  }));

export const imagesOf = ({ body }) => elementsOf(body).map(({ src }) => src);
