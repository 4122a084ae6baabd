import type { Api } from "../types.js";

export const toBase64Api: Api = () => (value: unknown, options?: { urlEncoding?: unknown }) => {
  const bytes = new TextEncoder().encode(String(value));
  const encoded = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return options?.urlEncoding ? encoded.replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "") : encoded;
};
