// biome-ignore-all lint/suspicious/noArrayIndexKey: these rows have no identity but their position.

import type { VNode } from "preact";
import { isError } from "../../../authoring/problems.js";
import { plural } from "../../../manifest/words.js";
import { Card } from "../../../studio/app/parts.js";
import { Changes, Patch } from "../../../studio/app/screens/review/changes.js";
import { Kinds, ProblemList } from "../../../studio/app/screens/review/problems.js";
import { Failures, Passes } from "../../../studio/app/screens/review/scenarios.js";
import type { TeamReview } from "../../protocol.js";
import { sizeChange } from "../sizes.js";

/** Why a submission was refused. */
export const Obstacles = ({ review: { problems, scenarios } }: { review: TeamReview }): VNode => (
  <>
    {problems.some(isError) && <ProblemList problems={problems.filter(isError)} />}
    <Failures results={scenarios.filter(({ failure }) => failure)} />
  </>
);

const Figure = ({ name, value, isNotable }: { name: string; value: string; isNotable?: boolean }): VNode => (
  <div class={isNotable ? "notable" : undefined}>
    <dt>{name}</dt>
    <dd>{value}</dd>
  </div>
);

const countOf = ({ length }: unknown[]): string => (length ? length.toLocaleString("en") : "None");

function Figures({ bytes: { live = 0, after = 0 }, newHosts, customCode, scenarios }: TeamReview): VNode {
  const growth = (after - live).toLocaleString("en", { signDisplay: "exceptZero" });
  return (
    <dl class="figures">
      <Figure name="Bytes, gzipped" value={growth} />
      <Figure name="New hosts" value={countOf(newHosts)} isNotable={newHosts.length > 0} />
      <Figure
        name="Custom code"
        value={customCode.length ? plural(customCode.length, "piece") : "None"}
        isNotable={customCode.length > 0}
      />
      <Figure name="Scenarios" value={scenarios.length ? `${scenarios.length} passed` : "None"} />
    </dl>
  );
}

/** What a reviewer judges a submission by. */
export function Findings({ review }: { review: TeamReview }): VNode {
  const { changes, unreleased, bytes, newHosts, customCode, scenarios, problems, files } = review;
  return (
    <>
      <Figures {...review} />
      <Card title="The change" help={bytes.after === undefined ? undefined : sizeChange(bytes.live, bytes.after)}>
        {changes.length ? <Changes changes={changes} /> : <p>No tag or setting differs from the main line.</p>}
      </Card>
      {unreleased.length > 0 && (
        <Card
          title="What else goes live"
          help="These are on the main line and not in the live release: a developer's commits, or what was rolled back."
        >
          <Changes changes={unreleased} />
        </Card>
      )}
      {newHosts.length > 0 && (
        <Card title="New hosts" help="The tags will contact these, which the main line does not.">
          <ul class="line wrapping">
            {newHosts.map((host) => (
              <li key={host}>
                <code>{host}</code>
              </li>
            ))}
          </ul>
        </Card>
      )}
      {customCode.length > 0 && (
        <Card title="Custom code" help="It can do all that your site's own code can. Read each line.">
          {customCode.map(({ what, lines }, index) => (
            <Patch key={index} title={what} lines={lines} isOpen />
          ))}
        </Card>
      )}
      <Card
        title="Checks"
        help={`No errors, ${problems.length ? plural(problems.length, "warning") : "no warnings"}${scenarios.length ? "" : ", and no scenario tests the tags"}.`}
      >
        {problems.length > 0 && <Kinds problems={problems} />}
        <Passes results={scenarios} />
      </Card>
      {files.length > 0 && (
        <Card title="Files" help="Each line that differs from the main line.">
          {files.map(({ path, lines }) => (
            <Patch key={path} title={path} lines={lines} isOpen={false} />
          ))}
        </Card>
      )}
    </>
  );
}
