import { inBraces } from "../../manifest/placeholders.js";
import { guardedAddress, originOf, toHostPart } from "../address.js";
import { toGtmPath } from "../gtm/values.js";
import { toPathPart, toText, toUrlPart } from "../text.js";
import type { Getter } from "../types.js";
import { type AddressKind, type Context, fail, failPlaceholder } from "./context.js";
import { isPagePath, leavesHost, reachOf, settlesOrigin } from "./origins.js";
import { type Hole, isHole, type Part, type Piece } from "./parts.js";
import {
  compileParts,
  compileText,
  type Encoder,
  type EncoderFor,
  markupPartsOf,
  partsOf,
  piecesOf,
} from "./values.js";

const OWN_HOST = 'Write the host out up to its "/", or take it from {{env.NAME}} or a lookup table.';

/** The address up to a part. A hole at the very start stands for a whole origin, and any other for a plain word. */
const textBefore = (parts: Part[], index: number): string =>
  parts
    .slice(0, index)
    .reduce((text, part) => text + (isHole(part) ? (text ? "x" : "https://x") : toText(part.known)), "");

/** Writes each hole of an address for its place there. */
export const urlEncoders =
  (parts: Part[]): EncoderFor =>
  (hole, index) => {
    const before = textBefore(parts, index);
    if (/[?#]/.test(before)) return toUrlPart;
    const isAddressAlready =
      !before || (!hole.fromVisitor && !settlesOrigin(before)) || /^page\.(path|host)$/.test(hole.name);
    if (isAddressAlready) return toText;
    return hole.readValue && settlesOrigin(before) ? toGtmPath : toPathPart;
  };

/** Tells `check` of an address that a tag may contact. */
export function noteContact(context: Context, parts: Piece[], kind: AddressKind): void {
  if (!context.findings) return;
  const { starts, adjoining, open = adjoining } = reachOf(context, parts);
  context.findings.contact(context.place, { kind, parts, starts, open: open?.name });
}

/** How many of the first parts make the host that the author has left to them. */
function countHostParts(parts: Part[], trustsVisitor: boolean): number {
  const end = parts.findIndex((part, index) => {
    const before = textBefore(parts, index);
    if (settlesOrigin(before)) return true;
    if (!isHole(part) || !part.fromVisitor) return false;
    return !trustsVisitor || isPagePath(part) || !leavesHost(before, parts.slice(index + 1));
  });
  return end < 0 ? parts.length : end;
}

export interface AddressOptions {
  /** An address that comes out empty is missing, and no fault. */
  mayBeEmpty?: boolean;
  /** How to write every hole. Default: percent-encoded for its place. */
  encoder?: Encoder;
}

/** The holes that stand before an address's origin is settled. */
export const holesInOrigin = (parts: Part[]): Hole[] =>
  parts.flatMap((part, index) => (isHole(part) && !settlesOrigin(textBefore(parts, index)) ? part : []));

/** An address that will be contacted. Where a value could change its origin, the guard holds it to the author's. */
export function compileContact(
  context: Context,
  parts: Part[],
  kind: AddressKind,
  { mayBeEmpty, encoder }: AddressOptions = {},
): Getter | string {
  const { link, runOn = "browser" } = context;
  const inOrigin = holesInOrigin(parts);
  const chosen = inOrigin.find(({ fromVisitor }) => fromVisitor);
  if (chosen && (kind === "script" || kind === "endpoint" || runOn === "relay")) {
    failPlaceholder(context, chosen.name, `would let a visitor's data choose the host. ${OWN_HOST}`);
  }
  noteContact(context, parts, kind);
  const encoderFor = encoder ? () => encoder : urlEncoders(parts);
  if (!inOrigin.length) return compileText(context, parts, encoderFor);

  const { starts, open } = reachOf(context, parts);
  const trustsVisitor = runOn === "browser" && kind !== "stylesheet";
  if (open?.fromVisitor && !trustsVisitor) {
    const near = inBraces(open.name);
    const problem = `a firing is dropped if ${near} gives it a host that the manifest does not name.`;
    context.findings?.warning(context.place, `${problem} ${OWN_HOST}`, near, "address");
  }
  const trusted = open ? countHostParts(parts, trustsVisitor) : 0;
  const origins = new Set(starts.flatMap((start) => originOf(start) ?? []));
  const isHostPart = (hole: Hole, index: number): boolean => index < trusted && !hole.fromVisitor && parts.length > 1;
  const pieces = piecesOf(context, parts, (hole, index) =>
    isHostPart(hole, index) ? toHostPart : encoderFor(hole, index),
  );
  return link(guardedAddress, pieces, [...origins], trusted, mayBeEmpty);
}

/** The same for a param. */
export function compileAddress(context: Context, value: unknown, kind: AddressKind, options?: AddressOptions): unknown {
  if (typeof value !== "string" && !(value instanceof URL)) fail(context, `this is not an address. Write it as text.`);
  const isSent = kind === "request" && !options?.mayBeEmpty;
  return compileContact(context, (isSent ? markupPartsOf : partsOf)(context, `${value}`), kind, options);
}

/** The `url` param of the author's own code. One placeholder alone keeps its value's type. */
export function compileUrl(context: Context, value: string, mayBeLoaded: boolean): unknown {
  const parts = partsOf(context, value);
  if (mayBeLoaded && parts.length > 1) return compileContact(context, parts, "request");
  noteContact(context, parts, "request");
  return compileParts(context, parts, urlEncoders(parts));
}
