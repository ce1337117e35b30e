import { createSign, generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

export interface OAuthProvider {
  url: string;
  /** What it says of the next user: the claims of an ID token, a GitHub profile, and that profile's addresses. */
  user: { claims?: object; profile?: object; emails?: object[] };
  /** By path: a status other than 200, or a wait before the answer. */
  troubles: Record<string, { status?: number; delayMs?: number }>;
  close(): Promise<void>;
}

/** Answers on loopback as GitHub and an OpenID provider would. It accepts any code. */
export async function startOAuthProvider(clientId: string): Promise<OAuthProvider> {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const server = createServer((request, response) => {
    const { user } = provider;
    const answers: Record<string, unknown> = {
      "/.well-known/openid-configuration": {
        issuer: url,
        authorization_endpoint: `${url}/authorize`,
        token_endpoint: `${url}/token`,
        jwks_uri: `${url}/keys`,
      },
      "/keys": { keys: [publicKey.export({ format: "jwk" })] },
      "/token": { access_token: "the-token", token_type: "bearer", id_token: user.claims && idToken(user.claims) },
      "/user": user.profile,
      "/user/emails": user.emails,
    };
    const { status = 200, delayMs = 0 } = provider.troubles[request.url ?? ""] ?? {};
    const body = JSON.stringify(status === 200 ? answers[request.url ?? ""] : { message: "Unavailable" });
    setTimeout(() => response.writeHead(status, { "content-type": "application/json" }).end(body), delayMs);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  function idToken(claims: object) {
    const now = Math.floor(Date.now() / 1000);
    const signed = [{ alg: "RS256" }, { iss: url, aud: clientId, sub: "1", iat: now, exp: now + 600, ...claims }]
      .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
      .join(".");
    return `${signed}.${createSign("sha256").update(signed).sign(privateKey, "base64url")}`;
  }

  const provider: OAuthProvider = {
    url,
    user: {},
    troubles: {},
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
  return provider;
}
