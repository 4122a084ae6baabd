export { TagEvent, TagState, Tagwright } from "./components.js";
export { GET, POST } from "./route.js";
