/** How a site's own build makes the container. */
export interface SiteOptions {
  /** The manifest's environment. Default: `production`. */
  env?: string;
  /** Whether the container of the development server shows the inspector. Default: true. */
  inspector?: boolean;
}
