import { isPresent } from "../manifest/match.js";
import { toText } from "./text.js";
import type { Getter } from "./types.js";

/**
 * Where an address leads, as the platform's own parser reads it, or undefined if it is no address. It is read from two
 * unlike pages, so every relative address has the same origin, and no whole address can pass for one.
 */
export function originOf(address: string): string | undefined {
  try {
    return ["http://a", "https://b"]
      .map((page) => new URL(address, page))
      .map(({ protocol, host }) => protocol + host)
      .join();
  } catch {}
}

/** For a value of the author's that is part of a host: without it, the host would be another. */
export function toHostPart(value: unknown): string {
  if (isPresent(value)) return toText(value);
  throw Error("Dropped a firing: a part of its address's host has no value");
}

/**
 * The one guard of every contact. The filled address must lead to one of the `origins` that the author wrote, or else
 * to where its first pieces alone lead: `trusted` counts the pieces that the author has left the host to.
 */
export const guardedAddress =
  (pieces: (string | Getter<string>)[], origins: string[], trusted: number, mayBeEmpty?: boolean): Getter =>
  (scope) => {
    const texts = pieces.map((piece) => (typeof piece === "string" ? piece : piece(scope)));
    const address = texts.join("");
    if (!address && mayBeEmpty) return;
    const origin = address && originOf(address);
    if (origin && (origins.includes(origin) || (trusted && origin === originOf(texts.slice(0, trusted).join(""))))) {
      return address;
    }
    throw Error(`Dropped a firing: its address ${address ? "leads to a host that the tag does not name" : "is empty"}`);
  };
