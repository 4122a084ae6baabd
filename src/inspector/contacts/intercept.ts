/** Puts code around the page's functions and setters. A proxy keeps a function's name, length and properties. */

export type Callable = (...args: unknown[]) => unknown;

/** `proceed` calls the function that was there, with the same `this`. */
export type Around<Self> = (proceed: Callable, args: unknown[], self: Self) => unknown;

export const around = <Self>(original: Callable, wrap: Around<Self>): Callable =>
  new Proxy(original, {
    apply: (target, self, args) => wrap((...given) => Reflect.apply(target, self, given), args, self),
  });

/** Wraps a method, or the setter of a property, that the holder has as its own. */
export function intercept<Self extends object>(holder: Self, name: string, wrap: Around<Self>): void {
  const { value, set } = Object.getOwnPropertyDescriptor(holder, name) ?? {};
  if (set) Reflect.defineProperty(holder, name, { set: around(set, wrap) });
  else if (typeof value === "function") Reflect.defineProperty(holder, name, { value: around(value, wrap) });
}
