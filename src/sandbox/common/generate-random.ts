import type { Api } from "../types.js";

export const generateRandomApi: Api = (sandbox) => (min: unknown, max: unknown) => {
  if (typeof min !== "number" || typeof max !== "number") throw TypeError("generateRandom takes two numbers");
  return Math.floor((sandbox.random?.() ?? Math.random()) * (max - min + 1) + min);
};
