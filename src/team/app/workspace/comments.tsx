import type { VNode } from "preact";
import { Card, Help } from "../../../studio/app/parts.js";
import { may } from "../api.js";
import { Avatar, Form, Name, Time } from "../parts.js";
import { step, workspace } from "./state.js";

export const CommentField = ({ label }: { label: string }): VNode => (
  <label class="stack tight">
    {label}
    <textarea name="text" required maxLength={10_000} />
  </label>
);

async function comment(fields: object, form: HTMLFormElement): Promise<void> {
  await step("comments", fields);
  form.reset();
}

export function Comments(): VNode {
  const { comments } = workspace.value;
  return (
    <Card title="Comments">
      {comments.length ? (
        <ul class="comments">
          {comments.map(({ time, person, text, sentBack }) => (
            <li key={time + person.id} class="person">
              <Avatar of={person} />
              <div>
                <p>
                  <strong>
                    <Name of={person} />
                  </strong>{" "}
                  {sentBack && <span class="badge warning">Sent it back</span>}{" "}
                  <span class="help">
                    <Time at={time} />
                  </span>
                </p>
                <p class="said">{text}</p>
              </div>
            </li>
          ))}
        </ul>
      ) : (
        <Help text="There are none yet." />
      )}
      {may("editor") && (
        <Form action="Comment" isMinor onSend={comment}>
          <CommentField label="Your comment" />
        </Form>
      )}
    </Card>
  );
}
