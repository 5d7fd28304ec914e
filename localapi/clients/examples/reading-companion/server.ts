// A web app that keeps a reader's highlights in Locket: `npm install && npm start`.
// The token stays on this server. A real app would keep it, and `app`, across restarts.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { consentUrl, Denied, finishConsent, type Locket, LocketError, register, Revoked } from "locket-client";
import { problem, shelf, welcome } from "./pages.js";

const intent = "app.session.start";
const write = "memory:write:note.reading";
const scopes = ["identity:read", `context:read:${intent}`, "memory:read:note.reading", write];

const server = createServer().listen(Number(process.env.PORT ?? 0), "127.0.0.1");
await once(server, "listening");
const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
const app = await register("Reading companion", scopes, { redirect_uris: [`${home}/callback`] });

interface Session {
  state?: string;
  vault?: Locket;
}
const sessions = new Map<string, Session>();

function sessionOf(request: IncomingMessage, response: ServerResponse): Session {
  const known = sessions.get(/\breader=([\w-]+)/.exec(request.headers.cookie ?? "")?.[1] ?? "");
  if (known) return known;
  const id = randomUUID();
  const session: Session = {};
  sessions.set(id, session);
  response.setHeader("Set-Cookie", `reader=${id}; HttpOnly; SameSite=Lax; Path=/`);
  return session;
}

/** Returns a page, or the address to go to. */
async function route(request: IncomingMessage, session: Session): Promise<string | URL> {
  const { pathname, searchParams } = new URL(request.url ?? "/", home);
  if (pathname === "/connect") {
    session.state = randomUUID();
    return new URL(consentUrl(app, { state: session.state, reason: "To keep your highlights" }));
  }
  if (pathname === "/callback") {
    session.vault = await finishConsent(app, searchParams, session.state);
    return new URL(home);
  }
  const { vault } = session;
  if (!vault) return welcome("Your highlights stay in your own vault.");
  if (pathname === "/highlights" && request.headers.origin === home) {
    const highlight = new URLSearchParams(await text(request)).get("text") ?? "";
    await vault.remember(highlight, { category: "note.reading", kind: "event" });
    return new URL(home);
  }
  // The owner may have given less than was asked for, and may change it at any time.
  const granted = await vault.scopes();
  const context = granted.includes(`context:read:${intent}`) ? await vault.context(intent) : undefined;
  const query = searchParams.get("q");
  const memories = query ? await vault.recall(query) : (context?.memories ?? []);
  return shelf(context?.identity.name ?? "", memories, granted.includes(write));
}

function explain(error: unknown, session: Session): string {
  if (error instanceof Revoked || error instanceof Denied) {
    delete session.vault;
    return welcome(error instanceof Revoked ? "The connection has ended." : "The request was not approved.");
  }
  // A locked or stopped vault comes back, so the token is kept.
  if (error instanceof LocketError) return problem(error.message);
  console.error(error);
  return problem("Something went wrong.");
}

server.on("request", async (request, response) => {
  const session = sessionOf(request, response);
  const answer = await route(request, session).catch((error: unknown) => explain(error, session));
  if (answer instanceof URL) response.writeHead(303, { Location: answer.href }).end();
  else response.writeHead(200, { "Content-Type": "text/html; charset=utf-8" }).end(answer);
});
console.log(home);
