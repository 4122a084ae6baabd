import { hash } from "node:crypto";
import type { Received } from "../../manifest/relay.js";
import type { Match } from "../tasks.js";
import type { NewDelivery } from "./queue.js";

/** Keys are hashes, so that they are short and say nothing of an order or a visitor. */
export const keyOf = (...parts: string[]): string => hash("sha256", JSON.stringify(parts), "base64url").slice(0, 22);

const UNJUDGED = '{"unjudged":true,';

/** `json` is the event's, which all of its deliveries share. */
export const deliveryOf = ({ tag, key }: Match, { name, id }: Received, json: string): NewDelivery => ({
  tag,
  event: json,
  idKey: keyOf(tag, name, id),
  valueKey: key && keyOf(tag, key),
});

/** An event that its tag has yet to judge. If it passes, it is stored anew, and only then can it count as a repeat. */
export const unjudgedDeliveryOf = (tag: string, { name, id }: Received, json: string): NewDelivery => ({
  tag,
  event: UNJUDGED + json.slice(1),
  idKey: keyOf(tag, name, id, "unjudged"),
});

export const isUnjudged = (json: string): boolean => json.startsWith(UNJUDGED);
