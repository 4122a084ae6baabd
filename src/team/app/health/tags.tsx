import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, Help } from "../../../studio/app/parts.js";
import type { Health, TagHealth } from "../../health/protocol.js";
import { Modal, Table, timeOf } from "../parts.js";
import { Chart } from "./chart.js";
import { loadsOf, meanTime, perHundred, ratios, SmallChart } from "./figures.js";

const COUNTS = [
  ["fired", "Fired", "accent"],
  ["failed", "Failed", "error"],
  ["blocked", "Blocked", "warning"],
  ["refused", "Refused", "muted"],
  ["held", "Held", "good"],
] as const;
const MOST_SLOW = 5;

const lacksOf = ({ missing, totals }: TagHealth): string =>
  Object.entries(missing)
    .map(([param, count]) => `${param} is missing in ${perHundred(count, totals.fired)}% of firings.`)
    .join(" ");

function Detail({ health, tag, onClose }: { health: Health; tag: TagHealth; onClose(): void }): VNode {
  const { series } = tag;
  const counts = COUNTS.map(([key, label, colour]) => ({
    label,
    colour,
    values: ratios(series[key], health.loads, 100),
  }));
  const time = { label: "Milliseconds", colour: "accent", values: ratios(series.ms, series.fired) };
  return (
    <Modal title={tag.name} onClose={onClose} isWide>
      <Help text={`A dashed line marks a release. ${lacksOf(tag)}`} />
      <h3>In 100 page loads</h3>
      <Chart of={health} lines={counts} label={`What became of ${tag.name} in 100 page loads`} />
      <h3>Time for one firing</h3>
      <Chart of={health} lines={[time]} label={`The time that ${tag.name} took`} />
      <div class="line end">
        <Button onClick={onClose}>Close</Button>
      </div>
    </Modal>
  );
}

function Ranking({ title, help, rows }: { title: string; help: string; rows: [TagHealth, string][] }): VNode {
  return (
    <Card title={title} help={rows.length ? undefined : help}>
      {rows.length > 0 && (
        <ul class="ranking">
          {rows.map(([{ id, name }, words]) => (
            <li key={id}>
              <span class="said">{name}</span> <span class="muted">{words}</span>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}

export function TagFigures({ health }: { health: Health }): VNode {
  const [chosen, choose] = useState<string>();
  const { tags } = health;
  const loads = loadsOf(health);
  const shown = tags.find(({ id }) => id === chosen);
  const slowest = tags.filter(meanTime).sort((a, b) => meanTime(b) - meanTime(a));
  const lastWords = ({ lastFired }: TagHealth): string => (lastFired ? `last on ${timeOf(lastFired)}` : "never seen");
  return (
    <>
      <div class="halves">
        <Ranking
          title="Not fired for 30 days"
          help="No tag has been silent for so long."
          rows={tags.filter(({ isSilent }) => isSilent).map((tag) => [tag, lastWords(tag)])}
        />
        <Ranking
          title="Slowest"
          help="No tag has taken as much as a millisecond."
          rows={slowest.slice(0, MOST_SLOW).map((tag) => [tag, `${meanTime(tag)} ms`])}
        />
      </div>
      <Card
        title="Tags"
        help={`Counts are for 100 page loads, from the ${loads.toLocaleString()} that reported. Held and refused are for consent.`}
      >
        <Table columns={["Tag", "Firings", ...COUNTS.map(([, label]) => label), "Time"]}>
          {tags.map((tag) => (
            <tr key={tag.id}>
              <th scope="row">
                <button type="button" class="opens said" onClick={() => choose(tag.id)}>
                  {tag.name}
                </button>
                {lacksOf(tag) && <p class="help">{lacksOf(tag)}</p>}
              </th>
              <td>
                <SmallChart health={health} tag={tag} />
              </td>
              {COUNTS.map(([key]) => (
                <td key={key} class={tag.totals[key] ? "figure" : "figure muted"}>
                  {perHundred(tag.totals[key], loads)}
                </td>
              ))}
              <td class="figure">{tag.totals.fired ? `${meanTime(tag)} ms` : "–"}</td>
            </tr>
          ))}
        </Table>
      </Card>
      {shown && <Detail health={health} tag={shown} onClose={() => choose(undefined)} />}
    </>
  );
}
