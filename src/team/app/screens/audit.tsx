import type { VNode } from "preact";
import { sortedNames } from "../../../manifest/words.js";
import type { AuditEntry } from "../../protocol.js";
import { usePages } from "../hooks.js";
import { More, Name, Page, Pending, Table, Time, timeOf } from "../parts.js";

type Wording = (details: AuditEntry["details"]) => string;

const released = ({ release, env, note }: AuditEntry["details"]): string =>
  `${env}: release ${release}${note ? `, “${note}”` : ""}`;

const WORDS: Record<string, Wording> = {
  "sign-in": () => "Signed in",
  "sign-in.refused": () => "A sign-in with this address was refused",
  "password.link": ({ email }) => `Made a password reset link for ${email}`,
  "password.reset": () => "Chose a new password",
  "person.add": ({ role, from }) => `Was added as ${role}, from ${from}`,
  "person.invite": ({ email, role }) => `Invited ${email} as ${role}`,
  "person.join": () => "Joined",
  "person.role": ({ email, from, to }) => `Changed the role of ${email} from ${from} to ${to}`,
  "person.rename": ({ email, from, to }) => `Renamed ${email} from “${from}” to “${to}”`,
  "person.disable": ({ email }) => `Disabled ${email}`,
  "person.enable": ({ email }) => `Enabled ${email}`,
  "person.remove": ({ email }) => `Removed ${email}`,
  "token.create": ({ name }) => `Made the token “${name}”`,
  "token.revoke": ({ name, of }) => `Revoked the token “${name}” of ${of}`,
  "workspace.create": () => "Created the workspace",
  "workspace.submit": () => "Submitted for review",
  "workspace.approve": () => "Approved",
  "workspace.return": () => "Sent back",
  "workspace.close": () => "Closed the workspace",
  "alert.expected": ({ env, tag, kind }) => `Said that the alert “${kind}” for ${tag} in ${env} is expected`,
  "workspace.share": ({ expiresAt }) => `Made a preview link, which lasts until ${timeOf(String(expiresAt))}`,
  "workspace.unshare": () => "Ended the preview links",
  "sites.change": ({ to }) => `Set the preview's sites to ${sortedNames(to) || "none"}`,
  publish: (details) => `Published to ${released(details)}`,
  rollback: (details) => `Rolled back ${released(details)}`,
};

/** An action that has no words here is shown as it was logged. */
const wordsFor = ({ action, details }: AuditEntry): string =>
  WORDS[action]?.(details) ??
  [action, ...Object.entries(details).map(([key, value]) => `${key}: ${JSON.stringify(value)}`)].join(", ");

export function AuditScreen(): VNode {
  const log = usePages<AuditEntry>("admin/audit");
  return (
    <Page title="Audit log" help="Who did what, newest first. Nobody can change it, here or through the API.">
      <Pending of={log} />
      {log.value && (
        <div class="card flush">
          <Table columns={["When", "Who", "What", "Workspace"]}>
            {log.value.map((entry) => (
              <tr key={entry.id}>
                <td class="when">
                  <Time at={entry.time} />
                </td>
                <td class="who">
                  <Name of={entry.person} />
                  <p class="help">{entry.person.email}</p>
                </td>
                <td>{wordsFor(entry)}</td>
                <td class="who">{entry.workspace}</td>
              </tr>
            ))}
          </Table>
        </div>
      )}
      <More of={log} />
    </Page>
  );
}
