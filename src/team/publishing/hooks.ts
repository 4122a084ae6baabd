import { exec } from "node:child_process";
import { promisify } from "node:util";
import { messageOf } from "../../manifest/error.js";
import type { Publication } from "../protocol.js";

/** Only whoever starts the server can name these. */
export interface Hooks {
  /** A shell command. */
  afterPublish?: string;
  webhook?: string;
}

export async function postJson(url: string, body: object): Promise<void> {
  const { ok, status } = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    redirect: "error",
    signal: AbortSignal.timeout(10_000),
  });
  if (!ok) throw Error(`it answered ${status}`);
}

/** Tells a CDN of a publication or a rollback. It gives what went wrong. No text of a person's reaches the shell. */
export async function runHooks(
  { afterPublish, webhook }: Hooks,
  folder: string,
  publication: Publication,
): Promise<string | undefined> {
  const { action, env, release } = publication;
  const variables = {
    TAGWRIGHT_ACTION: action,
    TAGWRIGHT_ENV: env,
    TAGWRIGHT_RELEASE: release,
    TAGWRIGHT_FOLDER: folder,
  };
  const problems: string[] = [];
  if (afterPublish) {
    // The command's text and its output may hold secrets, and every viewer reads the history.
    await promisify(exec)(afterPublish, {
      env: { ...process.env, ...variables },
      timeout: 120_000,
      maxBuffer: 2 ** 26,
    }).catch(({ code, signal, stderr }) => {
      console.error(stderr);
      problems.push(`The command after publishing ended with ${code ?? signal}. The server's log has its output.`);
    });
  }
  if (webhook) {
    await postJson(webhook, { formatVersion: 1, ...publication }).catch((error) =>
      problems.push(`The webhook failed: ${messageOf(error)}.`),
    );
  }
  return problems.join(" ") || undefined;
}
