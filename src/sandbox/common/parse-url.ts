import { put } from "../guards.js";
import type { Api } from "../types.js";
import { attempt } from "./attempt.js";

export const parseUrlApi: Api = () => (address: unknown) => {
  const url = typeof address === "string" && attempt(() => new URL(address));
  if (!url) return;
  const { href, origin, protocol, username, password, host, hostname, port, pathname, search, hash } = url;
  const searchParams = {};
  for (const key of new Set(url.searchParams.keys())) {
    const values = url.searchParams.getAll(key);
    put(searchParams, key, values.length > 1 ? values : values[0]);
  }
  return { href, origin, protocol, username, password, host, hostname, port, pathname, search, searchParams, hash };
};
