export { ServerOutput, type ServerOutputProps } from "./server-output.js";
export { Snippet, type SnippetProps } from "./snippet.js";
export { useTagEvent } from "./use-tag-event.js";
