import type { DataEvent } from "../../data-layer/types.js";
import { type Branch, isPlain } from "../../data-layer/values.js";
import { isPresent, toNumber } from "../../manifest/match.js";

/** The keys that have a value, so that a missing placeholder neither reaches a vendor nor hides a default. */
export const present = (values: object = {}): Branch =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => isPresent(value)));

/** Shops often write a price as text. */
export const amountOf = (value: unknown): number | undefined =>
  Number.isFinite(toNumber(value)) ? toNumber(value) : undefined;

/** An event's own GA4 fields: a push holds them in `ecommerce`, and gtag's `event` command at the top. */
export const ecommerceOf = (event?: Pick<DataEvent, "data">): Branch =>
  [event?.data?.ecommerce, event?.data].find(isPlain) ?? {};

export interface Item {
  id?: string;
  name?: unknown;
  quantity: number;
  price?: number;
}

/** What advertising vendors want to know of GA4's fields. */
export interface Basket {
  /** Missing when there are none. */
  items?: Item[];
  /** The event's own, or else the sum of its items. */
  value?: number;
  currency?: unknown;
  orderId?: unknown;
  searchTerm?: unknown;
}

export function basketOf(ecommerce: Branch): Basket {
  const items = [ecommerce.items]
    .flat()
    .filter(isPlain)
    .map(({ id, item_id = id, item_name, quantity, price }) => ({
      id: isPresent(item_id) ? String(item_id) : undefined,
      name: item_name,
      quantity: amountOf(quantity) ?? 1,
      price: amountOf(price),
    }));
  const sum = items.reduce((total, { price = Number.NaN, quantity }) => total + price * quantity, 0);
  return {
    items: items.length ? items : undefined,
    value: amountOf(ecommerce.value) ?? (items.length ? amountOf(sum.toFixed(6)) : undefined),
    currency: ecommerce.currency,
    orderId: ecommerce.transaction_id,
    searchTerm: ecommerce.search_term,
  };
}

/** A tag's `ecommerce` param: the event's own fields, unless it is `false` or gives others. */
export const chosenEcommerce = (choice: unknown, event?: Pick<DataEvent, "data">): Branch =>
  isPlain(choice) ? choice : choice === false ? {} : ecommerceOf(event);
