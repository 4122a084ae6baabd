/** The format versions of a release's files, for the build that writes them and the server that reads them. */

/** Of `release.json`. */
export const RELEASE_FORMAT = 1;
/** Of `server.mjs`. */
export const SERVER_FORMAT = 1;
