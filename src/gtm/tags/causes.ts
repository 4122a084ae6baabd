import type { Tag, Trigger } from "../../manifest/types.js";
import type { GtmTag } from "../export.js";
import { Findings } from "../findings.js";
import type { Triggers } from "../triggers/registry.js";
import { distinct, type Way } from "../triggers/ways.js";
import type { Variables } from "../variables/registry.js";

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

  #withLeaders(tag: GtmTag, own: Cause): Cause {
    const { findings } = own;
    const leaders = (this.#leaders.get(tag.name) ?? []).filter((leader) => {
      const isCycle = this.#causes.has(leader) && !this.#causes.get(leader);
      if (isCycle) findings.pause(`It and "${leader.name}" are each other's setup or cleanup tag.`);
      else findings.absorb(this.of(leader).findings);
      return !isCycle && this.of(leader).ways.length > 0;
    });
    // In a sequence a tag's own exceptions do not count, and its other limits do.
    const borrowed = leaders.map((leader): Gate => {
      const { except, consent, from, until, firingAmount } = this.of(leader).gate;
      return {
        except,
        consent: [...new Set([...own.gate.consent, ...consent])],
        from: [own.gate.from, from].filter(Boolean).sort().at(-1),
        until: [own.gate.until, until].filter(Boolean).sort().at(0),
        firingAmount: own.gate.firingAmount ?? firingAmount,
      };
    });
    const gates = own.ways.length ? [own.gate, ...borrowed] : borrowed;
    const [gate = own.gate] = gates;
    if (gates.some((other) => JSON.stringify(other) !== JSON.stringify(gate))) {
      findings.pause(
        "It fires for several tags whose exceptions, consent or limits differ. Make a copy of it for each.",
      );
    }
    return { ways: [...own.ways, ...leaders.flatMap((leader) => this.of(leader).ways)], gate, findings, leaders };
  }
}
