/// <reference lib="dom" preserve="true" />
export { createContainer, loadContainer } from "./container.js";
export { type Middleware, type MiddlewareOptions, middleware } from "./middleware.js";
export type { Container, PageRequest, Rendered, RenderOptions, ServerPage } from "./types.js";
