// A real OpenID Connect provider on loopback. It takes any login that `people.json` lists, with no password.
// Usage: node provider.mjs PORT RETURN_ORIGIN PEOPLE_FILE

import { generateKeyPairSync, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";

const installed = createRequire(new URL("../../apps/board/package.json", import.meta.url)).resolve("oidc-provider");
const { default: Provider } = await import(installed);
const [port, origin, peopleFile] = process.argv.slice(2);
const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [
    { client_id: "fireground", client_secret: "for-tests", redirect_uris: [`${origin}/board`, `${origin}/console`] },
  ],
  jwks: { keys: [key] },
  cookies: { keys: [randomUUID()] },
  pkce: { required: () => true },
  claims: { openid: ["sub"], profile: ["name", "preferred_username", "groups"], email: ["email"] },
  features: { devInteractions: { enabled: false } },
  renderError: (context, out) => {
    context.body = out;
  },
  findAccount: (_, login) => ({
    accountId: login,
    claims: () => ({ sub: login, preferred_username: login, ...JSON.parse(readFileSync(peopleFile))[login] }),
  }),
});

async function interact(request, response) {
  const { params } = await provider.interactionDetails(request, response);
  const query = new URL(request.url, provider.issuer).searchParams;
  if (query.has("cancel")) return provider.interactionFinished(request, response, { error: "access_denied" });
  const accountId = query.get("login");
  if (!accountId) {
    response.setHeader("Content-Type", "text/html");
    return response.end(`<form><label>Login <input name="login"></label><button>Continue</button>
      <button name="cancel">Cancel</button></form>`);
  }
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const handle = provider.callback();
createServer((request, response) => (request.url.startsWith("/interaction/") ? interact : handle)(request, response)).listen(
  Number(port),
  "127.0.0.1",
);
