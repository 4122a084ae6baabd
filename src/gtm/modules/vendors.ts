/** Templates for the vendors that Google Tag Manager has built in, and Tagwright has not. */

export const VENDOR_MODULES = {
  pinterest: `// The Pinterest tag. The first firing starts it and counts the page, and one with an event sends that.
const given = (...layers) =>
  Object.fromEntries(layers.flat().flatMap((layer) => Object.entries(layer ?? {})).filter(([, value]) => value !== undefined));

export default async ({ params: { id, event, data, product, user }, loadScript }) => {
  if (window.pintrk) window.pintrk("set", { opt_out_type: undefined, st: undefined, country: undefined, ...given(user) });
  else {
    window.pintrk = (...call) => window.pintrk.queue.push(call);
    window.pintrk.queue = [];
    window.pintrk("load", String(id), given({ np: "gtm" }, user));
    window.pintrk("page");
  }
  await loadScript("https://s.pinimg.com/ct/core.js");
  const line_items = Object.keys(given(product)).length ? [given(product)] : undefined;
  if (event) window.pintrk("track", event, given(data, { np: "gtm", line_items }));
};
`,

  twitter: `// The universal website tag of X (Twitter).
export default ({ params: { id, event, data }, loadScript }) => {
  const isFirst = !window.twq;
  if (isFirst) {
    const twq = (...call) => (twq.exe ? twq.exe(...call) : twq.queue.push(call));
    window.twq = Object.assign(twq, { version: "1", queue: [] });
  }
  const ids = typeof data?.content_ids === "string" && { content_ids: JSON.parse(data.content_ids.replace(/'/g, '"')) };
  window.twq("init", String(id));
  window.twq("track", String(event), data ? { ...data, ...ids } : null);
  if (isFirst) return loadScript("https://static.ads-twitter.com/uwt.js");
};
`,
};
