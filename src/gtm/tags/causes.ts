import { equal } from "../../data-layer/values.js";
import type { Tag, Trigger } from "../../manifest/types.js";
import type { GtmTag } from "../export.js";
import { Findings } from "../findings.js";
import type { Variables } from "../references.js";
import type { Triggers } from "../triggers/registry.js";
import { distinct, type Way } from "../triggers/ways.js";

/** What stands between an occurrence and a firing. */
export type Gate = Pick<Tag, "from" | "until" | "firingAmount"> & { except: Trigger[]; consent: string[] };

/** When a tag fires. */
export interface Cause {
  ways: Way[];
  gate: Gate;
  findings: Findings;
  /** The tags that it is the setup or cleanup tag of. */
  leaders: GtmTag[];
}

function dateOf(milliseconds: string | undefined, findings: Findings): string | undefined {
  if (!milliseconds || milliseconds === "0") return;
  const date = new Date(Number(milliseconds));
  if (date.getUTCFullYear() < 10_000) return date.toISOString().replace(/(:00)?\.000Z$/, "Z");
  findings.pause(`Its schedule has "${milliseconds}", which is no time.`);
}

/** In a sequence a tag's own exceptions do not count, and its other limits do. */
const inSequence = (own: Gate, leader: Gate): Gate => ({
  except: leader.except,
  consent: [...new Set([...own.consent, ...leader.consent])],
  from: [own.from, leader.from].filter(Boolean).sort().at(-1),
  until: [own.until, leader.until].filter(Boolean).sort().at(0),
  firingAmount: own.firingAmount ?? leader.firingAmount,
});

/** Works out each tag's cause once. A setup or cleanup tag fires with the tags that name it, as well as by itself. */
export class Causes {
  readonly #triggers: Triggers;
  readonly #variables: Variables;
  readonly #leaders = new Map<string, GtmTag[]>();
  /** A tag has nothing here while its own cause is being worked out. */
  readonly #causes = new Map<GtmTag, Cause | undefined>();

  constructor(triggers: Triggers, variables: Variables) {
    this.#triggers = triggers;
    this.#variables = variables;
    for (const tag of variables.container.tag.filter(({ paused }) => !paused)) {
      for (const { tagName } of [...tag.setupTag, ...tag.teardownTag]) {
        this.#leaders.set(tagName, [...(this.#leaders.get(tagName) ?? []), tag]);
      }
    }
  }

  of(tag: GtmTag): Cause {
    const known = this.#causes.get(tag);
    if (known) return known;
    this.#causes.set(tag, undefined);
    const cause = this.#withLeaders(tag, this.#own(tag));
    this.#causes.set(tag, cause);
    return cause;
  }

  #own(tag: GtmTag): Cause {
    const findings = new Findings();
    const ways = tag.firingTriggerId.flatMap((id) => {
      const firing = this.#triggers.firing(id);
      findings.absorb(firing.findings);
      return firing.ways;
    });
    const { consentStatus, consentType = [] } = tag.consentSettings ?? {};
    const consent = (consentStatus === "NEEDED" ? [consentType].flat().map(String) : []).flatMap((written) => {
      const purpose = this.#variables.constantText(written);
      if (purpose === undefined) findings.pause(`The consent that it needs comes from ${written}, and must be fixed.`);
      return purpose || [];
    });
    const gate: Gate = {
      except: distinct(tag.blockingTriggerId.flatMap((id) => this.#triggers.blocking(id, ways, findings))),
      consent,
      from: dateOf(tag.scheduleStartMs, findings),
      until: dateOf(tag.scheduleEndMs, findings),
      firingAmount: tag.tagFiringOption === "ONCE_PER_LOAD" ? 1 : undefined,
    };
    return { ways, gate, findings, leaders: [] };
  }

  /** A tag has one gate. It takes on the triggers of the leaders that agree with the first cause, and no others. */
  #withLeaders(tag: GtmTag, own: Cause): Cause {
    const { findings } = own;
    const borrowed = (this.#leaders.get(tag.name) ?? []).flatMap((leader): Cause[] => {
      if (this.#causes.has(leader) && !this.#causes.get(leader)) {
        findings.pause(`It and "${leader.name}" are each other's setup or cleanup tag.`);
        return [];
      }
      const cause = this.of(leader);
      if (!cause.ways.length && !cause.findings.reasons.size) return [];
      return [{ ...cause, gate: inSequence(own.gate, cause.gate), leaders: [leader] }];
    });
    const isSound = (cause: Cause): number => Number(cause.ways.length > 0 && !cause.findings.pauses);
    const [first = own, ...others] = [
      ...(tag.firingTriggerId.length ? [own] : []),
      ...borrowed.sort((a, b) => isSound(b) - isSound(a)),
    ];
    // Leaders that each fire once would have to count apart.
    const sharesCount = first.gate.firingAmount === own.gate.firingAmount;
    const kept = [first, ...others.filter((other) => isSound(other) && sharesCount && equal(other.gate, first.gate))];
    for (const cause of borrowed) {
      if (kept.includes(cause)) findings.absorb(cause.findings);
      else
        findings.differs(
          `It no longer fires with "${cause.leaders[0]?.name}", whose conditions or limits differ. Make a copy of it for that tag.`,
        );
    }
    return {
      ways: kept.flatMap(({ ways }) => ways),
      gate: first.gate,
      findings,
      leaders: kept.flatMap(({ leaders }) => leaders),
    };
  }
}
