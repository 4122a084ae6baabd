import type { VNode } from "preact";
import { Button, Card, Help } from "../../../studio/app/parts.js";
import { api } from "../api.js";
import { useAction, useLoaded } from "../hooks.js";
import { Fault, Field, Form, Page, Pending, Table } from "../parts.js";

type Sites = { data: string[] };

export function SitesScreen(): VNode {
  const list = useLoaded<Sites>("sites");
  const { error, run } = useAction();
  // The list is written whole, so it is read again first: another admin may have changed it.
  const change = async (changed: (sites: string[]) => string[]): Promise<void> => {
    await api("PUT", "admin/sites", { sites: changed((await api<Sites>("GET", "sites")).data) });
    await list.reload();
  };
  const add = async ({ site = "" }: Record<string, string>, form: HTMLFormElement): Promise<void> => {
    const typed = site.trim();
    await change((sites) => [...new Set([...sites, typed.includes("://") ? typed : `https://${typed}`])]);
    form.reset();
  };
  const remove = (site: string): Promise<void> =>
    run(site, () => change((sites) => sites.filter((each) => each !== site)));
  const sites = list.value?.data;
  return (
    <Page title="Sites" help="The preview can show these sites with a workspace's tags. It fetches no others.">
      <Card title="Listed sites">
        <Pending of={list} />
        {sites?.length === 0 && <Help text="There are none, so the preview shows its test page." />}
        {!!sites?.length && (
          <Table columns={["Address", "Actions"]}>
            {sites.map((site, index) => (
              <tr key={site}>
                <th scope="row">
                  {site} {!index && <span class="badge">Shown first</span>}
                </th>
                <td class="actions">
                  <Button label={`Remove ${site}`} onClick={() => remove(site)}>
                    Remove
                  </Button>
                </td>
              </tr>
            ))}
          </Table>
        )}
        <Fault text={error} />
      </Card>
      <Card title="Add a site" help="This server fetches its pages, and everyone in the team can then read them.">
        <Form action="Add" onSend={add}>
          <Field label="Address" name="site" required placeholder="https://www.example.com" />
        </Form>
      </Card>
    </Page>
  );
}
