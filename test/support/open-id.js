import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";
import { afterAll } from "vitest";

/** Gives the way to start a team's server with a real provider on loopback, where NAME signs in as NAME@example.com. */
export function withProvider(team) {
  const provider = createServer();
  afterAll(() => void provider.close().closeAllConnections());
  return async () => {
    await once(provider.listen(0, "127.0.0.1"), "listening");
    const issuer = `http://127.0.0.1:${provider.address().port}`;
    // The provider must know the server's address, and the server asks the provider as it starts.
    await team.start();
    const { port } = new URL(team.url);
    await team.stop();
    const real = new Provider(issuer, {
      clients: [
        {
          client_id: "tags",
          client_secret: "s3cret",
          redirect_uris: [`${team.url}/v1/auth/callback/oidc`],
          token_endpoint_auth_method: "client_secret_post",
        },
      ],
      claims: { email: ["email", "email_verified"], profile: ["name"] },
      findAccount: (_, sub) => ({
        accountId: sub,
        claims: () => ({
          sub,
          name: sub,
          email: `${sub.replace("unverified-", "")}@example.com`,
          email_verified: !sub.startsWith("unverified"),
        }),
      }),
    });
    provider.on("request", real.callback());
    await team.start({ port: Number(port), openId: { issuer, clientId: "tags", clientSecret: "s3cret" } });
  };
}
