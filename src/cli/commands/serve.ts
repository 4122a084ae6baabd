import { once } from "node:events";
import { isIP } from "node:net";
import { type Command, InvalidArgumentError, Option } from "commander";
import { ROLES, type Role } from "../../team/protocol.js";
import type { ServeOptions } from "../../team/serve.js";
import { parsePort } from "../ports.js";

function parseAddress(text: string): string {
  if (/^https?:$/.test(URL.parse(text)?.protocol ?? "")) return text;
  throw new InvalidArgumentError("Write an address such as https://tags.example.com.");
}

function parseOrigin(text: string): string {
  const { origin, pathname } = new URL(parseAddress(text));
  if (pathname === "/") return origin;
  throw new InvalidArgumentError(`The server needs a host of its own. Write ${origin}.`);
}

function addProxy(text: string, known: string[] = []): string[] {
  const [address = "", bits = "0"] = text.split("/");
  if (isIP(address) && /^\d+$/.test(bits) && Number(bits) <= (isIP(address) === 4 ? 32 : 128)) return [...known, text];
  throw new InvalidArgumentError("Write an address or a range, such as 10.0.0.0/8.");
}

function parseRate(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Write a number above 0.");
}

type Flags = ServeOptions & { backup?: string; token?: string; role?: Role; oidcIssuer?: string; oidcClient?: string };

async function printToken(dir: string, token: string, { data, role }: Flags): Promise<void> {
  const [person, secret] = (await import("../../team/token.js")).issueToken(dir, data, token, role);
  if (role && role !== person.role)
    console.error(`${person.email} is in the team already, and keeps the role ${person.role}.`);
  console.log(secret);
}

export default function addServe(program: Command): void {
  program
    .command("serve")
    .description("serve the studio to a team, with sign-in, review and publishing")
    .argument("<dir>", "the folder with the manifest, which is or becomes a git repository")
    .option("--data <dir>", "where people, the log and the releases are kept (default: .tagwright in that folder)")
    .option("--port <number>", "the port", parsePort, 4500)
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--url <address>", "where people reach the server, as https://tags.example.com", parseOrigin)
    .option("--preview-port <number>", "the preview's port (default: the one after --port)", parsePort)
    .option("--preview-url <address>", "where people reach the preview, on a host of its own", parseOrigin)
    .option("--proxy <range>", "a proxy whose X-Forwarded-For is believed; repeat it for more", addProxy)
    .option("--remote <address>", "a git remote, whose commits it takes in and to which it pushes")
    .option("--after-publish <command>", "a shell command to run after each publication and rollback")
    .addOption(
      new Option("--webhook <address>", "where to post each publication and rollback")
        .env("TAGWRIGHT_WEBHOOK")
        .argParser(parseAddress),
    )
    .addOption(
      new Option("--alert-webhook <address>", "where to post alerts about tag health, as Slack takes them")
        .env("TAGWRIGHT_ALERT_WEBHOOK")
        .argParser(parseAddress),
    )
    .option("--health-rate <number>", "most reports of tag health a second from one address (default: 20)", parseRate)
    .option(
      "--oidc-issuer <address>",
      "an OpenID Connect provider; its secret comes from TAGWRIGHT_OIDC_SECRET",
      parseAddress,
    )
    .option("--oidc-client <id>", "this server's client id at that provider")
    .option("--backup <folder>", "copy the repository and the data into a new folder, and exit")
    .option("--token <email>", "print a new API token for that person, and exit")
    .addOption(new Option("--role <role>", "with --token: the role of a person who is new").choices(ROLES))
    .action(async (dir: string, flags: Flags, command: Command) => {
      const { token, role, oidcIssuer: issuer, oidcClient: clientId } = flags;
      if (token) return printToken(dir, token, flags);
      if (flags.backup) return (await import("../../team/backup.js")).backUp(dir, flags.data, flags.backup);
      if (role) command.error("error: --role goes with --token.");
      if (!issuer !== !clientId) command.error("error: --oidc-issuer and --oidc-client go together.");
      const openId =
        issuer && clientId ? { issuer, clientId, clientSecret: process.env.TAGWRIGHT_OIDC_SECRET } : undefined;
      // By default this signal opens Node's debugger, and any child could send it.
      process.on("SIGUSR1", () => {});
      const { url, ownerLink, close } = await (await import("../../team/serve.js")).serve(dir, { ...flags, openId });
      if (ownerLink) console.log(`To become the owner, open this link. It works once:\n${ownerLink}\n`);
      console.log(`Serving: ${url}`);
      await Promise.race([once(process, "SIGTERM"), once(process, "SIGINT")]);
      await close();
    });
}
