import type { Tag } from "../../manifest/types.js";
import type { GtmTag } from "../export.js";
import { Findings } from "../findings.js";
import type { Variables } from "../references.js";
import type { Imported, Triggers } from "../triggers/registry.js";

/** When a tag fires by itself. */
export interface Cause {
  /** Those that were imported. */
  triggers: Imported[];
  except: Imported[];
  /** The keys that stand between an occurrence and a firing. */
  gate: Pick<Tag, "from" | "until" | "firingAmount"> & { consent: string[] };
  findings: Findings;
}

function dateOf(milliseconds: string | undefined, findings: Findings): string | undefined {
  if (!milliseconds || milliseconds === "0") return;
  const date = new Date(Number(milliseconds));
  if (date.getUTCFullYear() < 10_000) return date.toISOString().replace(/(:00)?\.000Z$/, "Z");
  findings.pause(`Its schedule has "${milliseconds}", which is no time.`);
}

function purposesOf({ consentSettings }: GtmTag, variables: Variables, findings: Findings): string[] {
  const { consentStatus, consentType = [] } = consentSettings ?? {};
  return (consentStatus === "NEEDED" ? [consentType].flat().map(String) : []).flatMap((written) => {
    const purpose = variables.constantText(written);
    if (purpose === undefined) findings.pause(`The consent that it needs comes from ${written}, and must be fixed.`);
    return purpose || [];
  });
}

export function causeOf(tag: GtmTag, all: Triggers, variables: Variables): Cause {
  const findings = new Findings();
  // Without one of its triggers a tag fires less often. Without an exception it would fire more often.
  const take = (ids: string[], isEssential: boolean): Imported[] =>
    [...new Set(ids)].flatMap((id) => {
      const imported = all.imported(id);
      findings.absorb(imported.findings, isEssential);
      return imported.use ? imported : [];
    });
  const triggers = take(tag.firingTriggerId, false);
  return {
    triggers,
    except: tag.firingTriggerId.length ? take(tag.blockingTriggerId, true) : [],
    gate: {
      consent: purposesOf(tag, variables, findings),
      from: dateOf(tag.scheduleStartMs, findings),
      until: dateOf(tag.scheduleEndMs, findings),
      firingAmount: tag.tagFiringOption === "ONCE_PER_LOAD" ? 1 : undefined,
    },
    findings,
  };
}
