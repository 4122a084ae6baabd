import { type Branch, isPlain } from "../../data-layer/values.js";
import type { Received } from "../../manifest/relay.js";
import { ecommerceOf } from "../../templates/vendors/ecommerce.js";

/** What a tag's `ecommerce` param picks: its own object, nothing, or by default the event's fields. */
export const chosenEcommerce = (param: unknown, event: Received): Branch =>
  isPlain(param) ? param : param === false ? {} : ecommerceOf(event);
