import type { VNode } from "preact";
import { Button, Help } from "../../../studio/app/parts.js";
import type { Token } from "../../protocol.js";
import { api } from "../api.js";
import { type Loaded, useAction } from "../hooks.js";
import { Fault, Pending, Table, Time } from "../parts.js";

/** The tokens that were loaded from `path`, each with the way to revoke it. */
export function Tokens({ path, tokens }: { path: string; tokens: Loaded<{ data: Token[] }> }): VNode {
  const { error, run } = useAction();
  const revoke = (id: string): Promise<void> => run(id, () => api("DELETE", `${path}/${id}`).finally(tokens.reload));
  const list = tokens.value?.data;
  return (
    <>
      <Pending of={tokens} />
      {list?.length === 0 && <Help text="There are no tokens." />}
      {!!list?.length && (
        <Table columns={["Token", "Made", "Actions"]}>
          {list.map(({ id, name, createdAt }) => (
            <tr key={id}>
              <th scope="row">{name}</th>
              <td>
                <Time at={createdAt} />
              </td>
              <td class="actions">
                <Button label={`Revoke ${name}`} onClick={() => revoke(id)}>
                  Revoke
                </Button>
              </td>
            </tr>
          ))}
        </Table>
      )}
      <Fault text={error} />
    </>
  );
}
