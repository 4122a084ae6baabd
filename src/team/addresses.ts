/** Where the pages are. The server answers each with the same document, whose script draws the page. */

/** Those in the navigation. app/screens/index.ts says what each shows. */
export const SCREEN_PATHS = ["/", "/releases", "/health", "/people", "/sites", "/audit", "/account"] as const;
export type ScreenPath = (typeof SCREEN_PATHS)[number];

export const workspacePath = (name: string): string => `/workspaces/${name}`;
