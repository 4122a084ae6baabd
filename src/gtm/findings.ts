/** What was learnt while converting something, and all that it refers to. */
export class Findings {
  /** Each way in which the result differs from the original. */
  readonly reasons = new Set<string>();
  /** Whether a tag that depends on it must not run as it is. */
  pauses = false;

  differs(reason: string): void {
    this.reasons.add(reason);
  }

  pause(reason: string): void {
    this.differs(reason);
    this.pauses = true;
  }

  /** With `essential`, any difference in the other is a cause to pause. */
  absorb({ reasons, pauses }: Findings, essential = false): void {
    for (const reason of reasons) this.reasons.add(reason);
    this.pauses ||= pauses || (essential && reasons.size > 0);
  }
}

/** Thrown for something that has no counterpart at all. The message completes "… was not imported: ". */
export class Unsupported extends Error {}

/** The message of an `Unsupported`. Any other error is ours, and is thrown on. */
export function whyUnsupported(error: unknown): string {
  if (error instanceof Unsupported) return error.message;
  throw error;
}
