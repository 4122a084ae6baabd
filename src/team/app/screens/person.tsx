import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../../studio/app/parts.js";
import type { Person, Token } from "../../protocol.js";
import { api, findSession, may, me } from "../api.js";
import { useAction, useLoaded } from "../hooks.js";
import { Copyable, Fault, Field, Form, Modal, Question, RoleChoice, Time, tell } from "../parts.js";
import { Tokens } from "./tokens.js";

export interface JoinLink {
  link: string;
  expiresAt: string;
}

export const LinkToPassOn = ({ link, expiresAt, email }: JoinLink & { email: string }): VNode => (
  <div class="stack tight">
    <p>
      Pass this link to {email}, and to nobody else. It works once, until <Time at={expiresAt} />. The server sends no
      mail.
    </p>
    <Copyable label="Link" text={link} />
  </div>
);

/** What is asked about first, since it cannot simply be undone. */
const STEPS = {
  disable: {
    action: "Disable",
    words: "Their sessions and tokens end at once, and they cannot sign in until you enable them.",
    request: ["PUT", { status: "disabled" }],
    outcome: "is disabled",
  },
  remove: {
    action: "Remove",
    words: "Their sessions and tokens end at once. Their workspaces stay, and the history still names them.",
    request: ["DELETE", undefined],
    outcome: "has been removed",
  },
  handOver: {
    action: "Hand over ownership",
    words: "They become the owner, and you an admin. Only they can hand it back.",
    request: ["PUT", { role: "owner" }],
    outcome: "is the owner now",
  },
} as const;

interface PersonProps {
  person: Person;
  onChange(): Promise<void>;
  onClose(): void;
}

/** All that an admin can do about one person. */
export function PersonDialog({ person, onChange, onClose }: PersonProps): VNode {
  const { id, email, name, role, status } = person;
  const path = `admin/users/${id}`;
  const tokens = useLoaded<{ data: Token[] }>(`${path}/tokens`);
  const { error, run } = useAction();
  const [link, setLink] = useState<JoinLink>();
  const [step, setStep] = useState<(typeof STEPS)[keyof typeof STEPS]>();
  const isOther = id !== me.value.id;
  const change = async (outcome: string, method: string, body?: object): Promise<void> => {
    await api(method, path, body);
    await Promise.all([onChange(), findSession()]);
    tell(`${email} ${outcome}.`);
    onClose();
  };
  const makeLink = async (): Promise<void> => setLink(await api("POST", `${path}/link`));

  if (step) {
    return (
      <Question
        title={`${step.action}: ${email}`}
        action={step.action}
        onSend={() => change(step.outcome, step.request[0], step.request[1])}
        onClose={onClose}
      >
        <p>{step.words}</p>
      </Question>
    );
  }
  return (
    <Modal title={email} onClose={onClose}>
      <Form action="Save" onSend={(fields) => change("has been changed", "PUT", fields)} onCancel={onClose}>
        <Field label="Name" name="name" required defaultValue={name} maxLength={200} />
        {isOther && <RoleChoice chosen={role} />}
      </Form>
      <h3>Access</h3>
      <div class="line wrapping">
        {status === "disabled" ? (
          <Button onClick={() => run("enable", () => change("is enabled", "PUT", { status: "active" }))}>Enable</Button>
        ) : (
          <Button onClick={() => run("link", makeLink)}>
            {status === "invited" ? "New invitation link" : "Password reset link"}
          </Button>
        )}
        {isOther && status === "active" && <Button onClick={() => setStep(STEPS.disable)}>Disable…</Button>}
        {isOther && <Button onClick={() => setStep(STEPS.remove)}>Remove…</Button>}
        {isOther && status === "active" && may("owner") && (
          <Button onClick={() => setStep(STEPS.handOver)}>Hand over ownership…</Button>
        )}
      </div>
      <Fault text={error} />
      {link && <LinkToPassOn {...link} email={email} />}
      <h3>API tokens</h3>
      <Tokens path={`${path}/tokens`} tokens={tokens} />
    </Modal>
  );
}
