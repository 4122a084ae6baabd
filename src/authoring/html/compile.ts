import { parseFragment, html as spec, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { type Context, fail } from "../../engine/compile/context.js";
import {
  compileText,
  type Encoder,
  type Hole,
  isHole,
  type Part,
  partsOf,
  urlEncoder,
} from "../../engine/compile/values.js";
import { converted, joined, toText } from "../../engine/text.js";
import type { Getter } from "../../engine/types.js";
import { toHtml, toSafeAddress, toScriptJson, toScriptString, toScriptValue } from "../../templates/html-encoders.js";
import { toCss } from "../../templates/style.js";
import { placesInScript } from "./script.js";

type Piece = string | Getter<string>;
/** A stretch of the source, and what to write in its place. */
type Rewrite = [start: number, end: number, pieces: Piece[]];

const ADDRESS_ATTRIBUTE = /^(href|src|srcset|action|formaction|poster|data|cite|ping|background)$/;
/** Elements whose address decides what code runs in the page. */
const LOADS_CODE = /^(script|base|link|object|embed)$/;
const SCRIPT_TYPE = /^(|module|.*(java|ecma)script)$/i;
const JSON_TYPE = /json$|^importmap$|^speculationrules$/i;

/** HTML in which each placeholder has become a plain word, so that parsers can say where it stands. */
class MarkedHtml {
  readonly source: string;
  readonly #context: Context;
  readonly #holes: Hole[] = [];
  readonly #marker: RegExp;
  readonly #placed = new Set<Hole>();

  constructor(context: Context, parts: Part[]) {
    const text = parts.map((part) => (isHole(part) ? "" : toText(part.known))).join("");
    let word = "hole";
    while (text.toLowerCase().includes(word)) word += "x";
    this.#context = context;
    this.#marker = new RegExp(`${word}(\\d+)e`, "g");
    this.source = parts
      .map((part) => (isHole(part) ? `${word}${this.#holes.push(part) - 1}e` : toText(part.known)))
      .join("");
  }

  /** What to write in place of each stretch that holds a placeholder, in order. */
  rewrites(): Rewrite[] {
    const rewrites = new Map<number, Rewrite>();
    const nodes: Tree.Node[] = [parseFragment(this.source, { sourceCodeLocationInfo: true, scriptingEnabled: false })];
    for (const node of nodes) {
      // The parser repeats a formatting element that is closed out of turn, so a stretch is keyed by its start.
      for (const rewrite of this.#rewriteNode(node)) rewrites.set(rewrite[0], rewrite);
      if ("childNodes" in node) nodes.push(...node.childNodes);
      if ("content" in node) nodes.push(node.content);
    }
    const stray = this.#holes.find((hole) => !this.#placed.has(hole));
    if (stray)
      this.#refuse(stray, "in the name of an element or attribute", "Move it into text or an attribute's value.");
    return [...rewrites.values()].sort(([a], [b]) => a - b);
  }

  #refuse(hole: Hole, where: string, mend: string): never {
    return fail(this.#context, `{{${hole.name}}} cannot stand ${where}. ${mend}`);
  }

  /** The holes in a text, each with its offset and length. */
  #find(text: string): [Hole, number, number][] {
    return [...text.matchAll(this.#marker)].map((found) => {
      const hole = this.#holes[Number(found[1])] as Hole;
      this.#placed.add(hole);
      return [hole, found.index, found[0].length];
    });
  }

  #rewriteNode(node: Tree.Node): Rewrite[] {
    if ("attrs" in node) return node.attrs.flatMap((attribute) => this.#rewriteAttribute(node, attribute));
    if (!("parentNode" in node) || !node.sourceCodeLocation) return [];
    const { startOffset, endOffset } = node.sourceCodeLocation;
    const text = this.source.slice(startOffset, endOffset);
    const isText = node.nodeName === "#text";
    // A text node's range also spans any stray tag that the parser dropped from the middle of it.
    const own = new Set(this.#find(isText ? (node as Tree.TextNode).value : text).map(([hole]) => hole));
    if (!own.size) return [];
    const isRawText = /^(script|style)$/.test(node.parentNode?.nodeName ?? "");
    const encoderAt = isText ? this.#textEncoders(node.parentNode, text) : () => undefined;
    return [...text.matchAll(this.#marker)].flatMap((found): Rewrite[] => {
      const hole = this.#holes[Number(found[1])] as Hole;
      if (!own.has(hole)) return [];
      const encoder = encoderAt(hole, found.index);
      const start = startOffset + found.index;
      const end = start + found[0].length;
      const value = encoder ? [this.#context.link(converted<string>, hole.read, encoder)] : [];
      // The author's bare "&" must not join the value into a character reference.
      const followsAmpersand = encoder === toHtml && !isRawText && text[found.index - 1] === "&";
      return [followsAmpersand ? [start - 1, end, ["&amp;", ...value]] : [start, end, value]];
    });
  }

  /** No encoder means that the placeholder is in a comment, and is left out. */
  #textEncoders(parent: Tree.ParentNode | null, text: string): (hole: Hole, offset: number) => Encoder | undefined {
    if (!parent || !("tagName" in parent) || !/^(script|style)$/.test(parent.tagName)) return () => toHtml;
    const type = parent.attrs.find(({ name }) => name === "type")?.value.trim() ?? "";
    const isCode = parent.tagName === "script" && (SCRIPT_TYPE.test(type) || JSON_TYPE.test(type));
    const inScript = isCode
      ? this.#scriptEncoders(text, JSON_TYPE.test(type) ? toScriptJson : toScriptValue)
      : undefined;
    return (hole, offset) => {
      if (parent.namespaceURI !== spec.NS.HTML)
        this.#refuse(hole, "in the code of an SVG", "Move that code outside it.");
      if (/<\/\w*$/.test(text.slice(0, offset))) this.#refuse(hole, 'right after "</"', 'Write "<\\/" there.');
      return inScript ? inScript(hole, offset) : parent.tagName === "style" ? toCss : toHtml;
    };
  }

  #scriptEncoders(code: string, bare: Encoder): (hole: Hole, offset: number) => Encoder | undefined {
    let places: ReturnType<typeof placesInScript>;
    try {
      places = placesInScript(code, this.#marker);
    } catch (error) {
      fail(
        this.#context,
        `a script in this HTML cannot be read: ${(error as Error).message}. Mend it at that line:column.`,
      );
    }
    return (hole, offset) => {
      const place = places.get(offset);
      if (place === "comment") return;
      if (place === "value" || place === "string") return place === "value" ? bare : toScriptString;
      return this.#refuse(hole, "inside a name or a regular expression", "Put it in quotes, or let it stand alone.");
    };
  }

  /** Writes the attribute afresh in double quotes: encoded first for what it holds, and then for HTML. */
  #rewriteAttribute(element: Tree.Element, { name, value, prefix }: Tree.Element["attrs"][number]): Rewrite[] {
    const written = prefix ? `${prefix}:${name}` : name;
    const range = element.sourceCodeLocation?.attrs?.[written.toLowerCase()];
    const holes = range && !name.match(this.#marker) ? this.#find(value) : [];
    const [first] = holes;
    if (!range || !first) return [];
    const context = this.#context;
    const { link } = context;
    const start = value.slice(0, first[1]);
    const isAddress = ADDRESS_ATTRIBUTE.test(name);
    if (name === "srcdoc" || (isAddress && /^(javascript|vbscript|data):/i.test(start.replace(/[^!-~]/g, "")))) {
      this.#refuse(first[0], `in this "${name}", which is code of its own`, "Use a <script> element.");
    }

    const inScript = name.startsWith("on") ? this.#scriptEncoders(value, toScriptValue) : undefined;
    const offsets = new Map(holes.map(([hole, offset]) => [hole, offset]));
    const parts: Part[] = [];
    let end = 0;
    for (const [hole, offset, length] of holes) {
      parts.push({ known: value.slice(end, offset) });
      if (!inScript || inScript(hole, offset)) parts.push(hole);
      end = offset + length;
    }
    parts.push({ known: value.slice(end) });

    let text = compileText(context, parts, (hole, before) => {
      if (isAddress) return urlEncoder(context, hole, before, LOADS_CODE.test(element.tagName));
      return inScript?.(hole, offsets.get(hole) as number) ?? (name === "style" ? toCss : toText);
    });
    if (typeof text !== "string") {
      if (isAddress && !/[:/?#]/.test(start)) text = link(converted<string>, text, toSafeAddress);
      text = link(converted<string>, text, toHtml);
    } else text = toHtml(text);
    return [[range.startOffset, range.endOffset, [`${written}="`, text, '"']]];
  }
}

/** Compiles the `html` of a tag, so that each placeholder is encoded for the place where a real parser finds it. */
export function compileHtml(html: string, context: Context): Getter<string> | string {
  const parts = partsOf(context, html);
  const marked = new MarkedHtml(context, parts);
  if (!parts.some(isHole)) return marked.source;
  const pieces: Piece[] = [];
  let done = 0;
  for (const [start, end, replacement] of marked.rewrites()) {
    pieces.push(marked.source.slice(done, start), ...replacement);
    done = end;
  }
  return context.link(joined, [...pieces, marked.source.slice(done)].filter(Boolean));
}
