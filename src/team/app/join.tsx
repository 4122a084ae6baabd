import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../manifest/error.js";
import { Help } from "../../studio/app/parts.js";
import { PASSWORD_LENGTH, type Role } from "../protocol.js";
import { openApi } from "./api.js";
import { Fault, Field, Form } from "./parts.js";
import { Doorway, OpenIdButton } from "./sign-in.js";

interface About {
  kind: keyof typeof WORDS;
  email?: string;
  name?: string;
  role: Role;
}

const WORDS = {
  owner: { title: "Set up your team", action: "Create the owner's account" },
  invitation: { title: "Join the team", action: "Join" },
  reset: { title: "Choose a new password", action: "Set the password" },
};

function helpFor({ kind, role }: About): string {
  if (kind === "owner") return "You will be the owner of this server, and can then invite the others.";
  if (kind === "reset") return "This signs you out everywhere else, and revokes your API tokens.";
  return `You have been invited as ${role === "viewer" ? "a" : "an"} ${role}.`;
}

/** For the first owner, an invitation and a reset. The link's secret stands after the `#`. */
export function JoinPage(): VNode {
  const link = location.hash.slice(1);
  const [about, setAbout] = useState<About>();
  const [error, setError] = useState<string>();
  useEffect(() => {
    openApi<About>("POST", "join/about", { link }).then(setAbout, (fault) => setError(messageOf(fault)));
    addEventListener("hashchange", () => location.reload());
  }, [link]);
  if (!about) {
    return (
      <Doorway title={error ? "This link does not work" : "One moment…"}>
        <Fault text={error} />
        {error && <a href="/sign-in">Go to the sign-in page</a>}
      </Doorway>
    );
  }

  const { kind, email, name } = about;
  const { min, max } = PASSWORD_LENGTH;
  const join = async ({ again, ...fields }: Record<string, string>): Promise<void> => {
    if (again !== fields.password) throw Error("The two passwords differ. Type them again.");
    await openApi("POST", "join", { link, ...fields });
    location.replace("/");
  };
  return (
    <Doorway title={WORDS[kind].title}>
      <Help text={helpFor(about)} />
      <Form action={WORDS[kind].action} onSend={join}>
        <Field
          label="E-mail address"
          name="email"
          autocomplete="username"
          required
          readOnly={!!email}
          defaultValue={email}
        />
        {kind !== "reset" && (
          <Field
            label="Your name"
            name="name"
            autocomplete="name"
            required
            defaultValue={name}
            help="Your changes and comments will bear it."
          />
        )}
        <Field
          label="Password"
          name="password"
          isSecret
          autocomplete="new-password"
          required
          minLength={min}
          maxLength={max}
          help={`At least ${min} characters.`}
        />
        <Field label="Password again" name="again" isSecret autocomplete="new-password" required />
      </Form>
      {kind === "invitation" && <OpenIdButton go={(url) => location.assign(url)} />}
    </Doorway>
  );
}
