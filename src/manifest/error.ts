/** The keys and list positions that lead from the top of a manifest to one of its values. */
export type Place = (string | number)[];

/** What a tool may want to know of a mistake, so that it need not read the message. */
export interface Details {
  /** Text in the value to point at. */
  near?: string;
  /** The kinds of mistake that `check` treats apart. */
  kind?: "noEnvValue" | "secretInBrowser";
  /** The key that the place lacks. */
  missing?: string;
  /** A name that is none of its choices, with the two sentences of the problem. */
  unknown?: { name: string; choices: string[]; finding: string; mend: string };
}

/** A mistake of the manifest's author. Tools turn `place` into a line and column. */
export class ManifestError extends Error {
  override name = "ManifestError";
  readonly place: Place;
  /** What was found and what to write instead, without the place. */
  readonly problem: string;
  readonly details: Details;

  constructor(place: Place, problem: string, details: Details = {}) {
    const where = place.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");
    super(`manifest${where}: ${problem}`);
    this.place = place;
    this.problem = problem;
    this.details = details;
  }
}

/** What a caught error says. */
export const messageOf = (error: unknown): string => String(Object(error).message ?? error);
