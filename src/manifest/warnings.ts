/** The kinds of warning, each with the heading under which several stand together. The names are public. */
export const WARNINGS = {
  "never-fires": "Tags that can never fire",
  selector: "Selectors that cannot match",
  script: "Scripts that cannot run",
  address: "Addresses that do not lead where they seem to",
  "vendor-id": "Ids that the vendor will not know",
  "gallery-template": "Gallery templates that may not work as they should",
  "event-name": "Events that never come",
  comparison: "Tests that do not say what they seem to",
  "url-rule": "URL rules that do not say what they seem to",
  "slow-pattern": "Patterns that can freeze a page",
  placeholder: "Placeholders that are not filled",
  consent: "Consent purposes that nothing grants",
  "personal-data": "Personal data in addresses",
  credential: "Credentials in the manifest",
  environment: "Environments that do not fit",
  encoding: "Text that may be garbled",
  cell: "Values that a spreadsheet has spoiled",
  "no-effect": "Keys that have no effect",
  "unused-trigger": "Triggers that nothing uses",
  "unused-variable": "Variables that nothing uses",
  "container-id": "The container's id",
};

export type WarningKind = keyof typeof WARNINGS;
