/** How a page asks for the container of its own release, and what it gets. */

/** A release also holds server code, so only these names are ever served. */
export const PUBLIC_NAME = /^container(\.[\da-f]+)?\.js(\.map)?$/;

/** The address that a rendered page loads, from the name of its container's hashed copy. */
export function versionedPath(file: string): string {
  const hash = /^container\.([\da-f]+)\.js$/.exec(file)?.[1];
  return hash ? `/container.js?v=${hash}` : "/container.js";
}

/** The hashed copy that an address names with `v`. A `v` of another form is the site's own, and names none. */
export function copyNamedBy(url: string): string | undefined {
  const hash = /[?&]v=([\da-f]{12})(?:[&#]|$)/.exec(url)?.[1];
  return hash && `container.${hash}.js`;
}

const OTHER_RELEASE =
  "Tagwright: this page was rendered with a release that the server does not have. Its other tags stay off, so that none fires twice.";

/**
 * The live container, for a page whose own is gone. It may know the server's firings by other ids or triggers, and
 * would then repeat them, so it runs only where the server fired nothing.
 */
export const standIn = (code: string): string =>
  `if(Object.values(window._tagwright?.served??{}).some(s=>s.keys.size))console.warn(${JSON.stringify(OTHER_RELEASE)});else{${code}\n}`;

export const CACHE_CONTROL = {
  live: "public, max-age=300",
  hashed: "public, max-age=31536000, immutable",
  // In a rolling deploy the next request may reach a server that has the release.
  standIn: "no-store",
};

export const headersFor = (name: string, cacheControl: string): Headers =>
  new Headers({
    "content-type": name.endsWith(".map") ? "application/json" : "text/javascript; charset=utf-8",
    "cache-control": cacheControl,
    // A script with an `integrity` attribute is fetched with CORS.
    "access-control-allow-origin": "*",
    "x-content-type-options": "nosniff",
  });
