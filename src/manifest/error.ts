/** The keys and list positions that lead from the top of a manifest to one of its values. */
export type Place = (string | number)[];

/** A mistake of the manifest's author. Tools turn `place` into a line and column. */
export class ManifestError extends Error {
  override name = "ManifestError";
  readonly place: Place;
  /** What was found and what to write instead, without the place. */
  readonly problem: string;

  constructor(place: Place, problem: string) {
    const where = place.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");
    super(`manifest${where}: ${problem}`);
    this.place = place;
    this.problem = problem;
  }
}
