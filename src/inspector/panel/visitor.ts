import { read } from "../../data-layer/values.js";
import { type Child, h } from "./dom.js";
import { link, section, tree, type View } from "./parts.js";

const SOURCES = ["profile", "visit"] as const;

/** Numbers, lists and `null` are written as JSON. Anything else is text. */
function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

const asTyped = (value: unknown): string =>
  typeof value === "string" && parsed(value) === value ? value : (JSON.stringify(value) ?? "");

/** The profile, with a field beside each value for another to preview the page with. */
export function visitorSection({ report: { visitor }, choices, choose, previewAs }: View): Child {
  if (!visitor) return;
  const typedFor = (source: string, name: string): string =>
    choices.typed[`${source}.${name}`] ?? asTyped(read(visitor.previewed, [source, name]));
  const preview = (): void => {
    const [profile, visit] = SOURCES.map((source) => {
      const texts = Object.keys(visitor[source]).map((name) => [name, typedFor(source, name).trim()] as const);
      return Object.fromEntries(texts.filter(([, text]) => text).map(([name, text]) => [name, parsed(text)]));
    });
    previewAs?.({ profile, visit });
  };
  const rows = SOURCES.flatMap((source) =>
    Object.entries(visitor[source]).map(([name, value]) => {
      const key = `${source}.${name}`;
      const input = h("input.search", {
        "aria-label": `Preview ${key} as`,
        value: typedFor(source, name),
        oninput: (event: Event) =>
          choose({ typed: { ...choices.typed, [key]: (event.composedPath()[0] as HTMLInputElement).value } }),
        onkeydown: (event: KeyboardEvent) => event.key === "Enter" && preview(),
      });
      return h("tr", { "data-key": key }, h("th", { scope: "row" }, key), h("td", {}, tree(value)), h("td", {}, input));
    }),
  );
  const headings = ["Name", "Value", "Preview as"].map((text) => h("th", { scope: "col" }, text));
  const note = visitor.isStored ? "Kept in this browser." : "Not stored: its consent is not granted.";
  return section(
    "Visitor's profile",
    h("table.changes", {}, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows)),
    h("div.line", {}, h("p.note", {}, note), link("Preview as this visitor", preview)),
  );
}

/** Says on every tab that the visitor is not the real one. */
export const previewNotice = ({ report, previewAs }: View): Child =>
  !!report.visitor?.previewed &&
  h(
    "div.line.previewing.held",
    {},
    h("span", {}, "Previewing as a visitor with chosen values"),
    link("Stop previewing", () => previewAs?.()),
  );
