/** The settings of the server that runs `runOn: relay` tags. */
export interface RelaySettings {
  /** Where the container sends events. */
  url?: string;
}
