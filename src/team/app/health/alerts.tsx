import type { VNode } from "preact";
import { Button, Card, Help } from "../../../studio/app/parts.js";
import type { Alert, Health } from "../../health/protocol.js";
import { api, may } from "../api.js";
import { useAction } from "../hooks.js";
import { Fault, Table, tell, timeOf } from "../parts.js";

const STATES: Record<Alert["state"], [look: string, words: string]> = {
  open: ["error", "Open"],
  recovered: ["good", "Over"],
  removed: ["", "Tag is gone"],
  expected: ["", "Expected"],
};
const MOST_CLOSED = 5;

export function AlertList({ health, reload }: { health: Health; reload(): Promise<void> }): VNode {
  const { error, run } = useAction();
  const open = health.alerts.filter(({ state }) => state === "open");
  const shown = health.alerts.slice(0, open.length + MOST_CLOSED);
  const { live } = health;
  const act = (env: string, path: string, body: object, done: string): Promise<void> =>
    run(path, async () => {
      await api("POST", `environments/${env}/${path}`, body);
      await reload();
      tell(done);
    });
  const row = ({ id, env, text, since, release, rollbackTo, state }: Alert): VNode => {
    const offersRollback = state === "open" && rollbackTo && rollbackTo !== live;
    const undoesMore = offersRollback && release !== live ? " Rolling back also undoes the releases since." : "";
    const cause = release ? `with release ${release}` : "and no release was published then";
    const rollBack = (): unknown =>
      act(env, "rollback", { release: rollbackTo, note: text }, `Release ${rollbackTo} is live in ${env} again.`);
    const accept = (): unknown => act(env, `health/alerts/${id}/expected`, {}, "The new rate now counts as usual.");
    return (
      <tr key={id}>
        <td class="when">
          <span class={`badge ${STATES[state][0]}`}>{STATES[state][1]}</span>
        </td>
        <td>
          <p class="said">{text}</p>
          <Help text={`It began at about ${timeOf(since)}, ${cause}.${undoesMore}`} />
        </td>
        <td class="actions">
          {state === "open" && may("editor") && (
            <Button look="quiet" onClick={accept}>
              This is expected
            </Button>
          )}{" "}
          {offersRollback && may("admin") && (
            <Button icon="undo" label={`Roll back to ${rollbackTo}`} onClick={rollBack}>
              Roll back
            </Button>
          )}
        </td>
      </tr>
    );
  };
  return (
    <Card title="Alerts" help={open.length ? undefined : "None is open."}>
      <Fault text={error} />
      {shown.length > 0 && <Table columns={["State", "What", "Actions"]}>{shown.map(row)}</Table>}
    </Card>
  );
}
