import { isPlain } from "../../data-layer/values.js";
import type { Described, KeysOf } from "../../definitions/types.js";
import type { Context, TemplateType, Use } from "../../engine/compile/context.js";
import type { RelayTag } from "../../manifest/relay.js";

/** A template whose firings the relay queues and sends. What each vendor is sent is in the relay itself. */
export interface RelayTemplate<Param extends string = string> extends TemplateType<Param> {
  /** What it reads of an event beyond its params, and so what the container must forward. */
  reads(params: Record<string, unknown>, context: Context): Use[];
  /** The purposes, beside the tag's own, whose consent it passes on to its vendor. */
  passesOn?: string[];
  /** For a gallery template, whose code is in the release. */
  gallery?: RelayTag["gallery"];
  /** Whether the relay's answer may ask the container to load images. */
  asksForPixels?: boolean;
}

export type RelayTemplateOf<Definition extends Described> = RelayTemplate<keyof KeysOf<Definition> & string>;

export function sentByRelay(): never {
  throw Error("This template runs on the relay");
}

export const ecommerceFields = (ecommerce: unknown, paths: string[]): Use[] =>
  ecommerce === false || isPlain(ecommerce) ? [] : paths.map((path): Use => `eventData:${path}`);
