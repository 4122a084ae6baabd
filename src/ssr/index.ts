/// <reference lib="dom" preserve="true" />
export { containerFrom, createContainer, type ImportedRelease } from "./container.js";
export { type Middleware, type MiddlewareOptions, middleware } from "./middleware.js";
export { loadContainer } from "./release.js";
export type { Container, PageRequest, Rendered, RenderOptions, ServerPage } from "./types.js";
