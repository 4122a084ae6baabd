import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Card } from "../../../studio/app/parts.js";
import { api, may } from "../api.js";
import { useAction } from "../hooks.js";
import { Copyable, Fault, Time, tell } from "../parts.js";
import { pathOf } from "./state.js";

const LIFETIMES = { 1: "For an hour", 24: "For a day", 168: "For a week" };

export function ShareCard(): VNode | null {
  const { error, run } = useAction();
  const [hours, setHours] = useState("24");
  const [made, setMade] = useState<{ link: string; expiresAt: string }>();
  const make = async (): Promise<void> => setMade(await api("POST", pathOf("/share"), { hours: Number(hours) }));
  const end = async (): Promise<void> => {
    await api("DELETE", pathOf("/share"));
    setMade(undefined);
    tell("This workspace's preview links no longer work.");
  };
  if (!may("editor")) return null;
  return (
    <Card
      title="Shared preview"
      help="Whoever opens the link sees the saved workspace on the real site, in their browser only. They need no account."
    >
      <div class="line wrapping">
        <select
          aria-label="How long the link works"
          value={hours}
          onChange={({ currentTarget }) => setHours(currentTarget.value)}
        >
          {Object.entries(LIFETIMES).map(([value, words]) => (
            <option key={value} value={value}>
              {words}
            </option>
          ))}
        </select>
        <Button onClick={() => run("make", make)}>Make a preview link</Button>
        <Button look="quiet" onClick={() => run("end", end)}>
          End all links
        </Button>
      </div>
      <Fault text={error} />
      {made && (
        <div class="stack tight">
          <p class="help" role="status">
            It works until <Time at={made.expiresAt} />.
          </p>
          <Copyable label="Preview link" text={made.link} />
        </div>
      )}
    </Card>
  );
}
