/** `tagwright/ssr` where there are none of Node's modules. The package's `exports` lead bundlers here. */

export { containerFrom, createContainer } from "./container.js";

export async function loadContainer(): Promise<never> {
  throw Error("This runtime has no files for loadContainer to read. Import the release, and give it to containerFrom.");
}

export function middleware(): never {
  throw Error("The middleware needs Node. In this runtime, call container.page(request).");
}
