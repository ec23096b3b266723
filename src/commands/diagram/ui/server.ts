// The HTTP side: who may ask, and how much. It serves one page and some JSON, and never a file by its path.

import { hash, randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { readAsset, readBuilt } from "../../../base/assets.ts";
import { isMapping, jsonOrNothing, type Mapping, own } from "../../../base/value.ts";
import { renderTemplate } from "../../../output/template.ts";
import { htmlText } from "../../../syntax/html.ts";

const LOOPBACK = "127.0.0.1";
const LARGEST_BODY = 256 * 1024;
const STYLES = ["erd/page", "ui/page", "ui/dialog"];

export interface Routes {
  GET: Record<string, (query: URLSearchParams) => Promise<unknown>>;
  POST: Record<string, (body: Mapping) => Promise<unknown>>;
}

/** A request that is answered with this status and message. */
export class BadRequest extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export class Server {
  readonly #token = randomBytes(32).toString("base64url");
  readonly #listeners = new Set<ServerResponse>();
  readonly #page: string;
  readonly #headers: Record<string, string>;
  readonly #http = createServer({ requestTimeout: 30_000 }, (request, response) => {
    this.#answer(request, response).catch((error) => this.#fail(error, request, response));
  });

  constructor(
    title: string,
    private readonly routes: Routes,
    private readonly onBug: (error: unknown) => void,
  ) {
    // A browser hashes the text as it reads it, with line feeds.
    const style = STYLES.map((name) => readAsset(`templates/${name}.css`).replaceAll("\r", "")).join("");
    const script = readBuilt("ui-page.js");
    this.#page = renderTemplate("ui/page", { title: htmlText(title), style, script });
    const allowed = (text: string) => `'sha256-${hash("sha256", text, "base64")}'`;
    this.#headers = {
      "content-security-policy": `default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`,
      "cache-control": "no-store",
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-resource-policy": "same-origin",
      "referrer-policy": "no-referrer",
      "x-content-type-options": "nosniff",
    };
  }

  /** Gives the address of the page, with the token. It throws where the port cannot be had. */
  async listen(port: number): Promise<string> {
    await once(this.#http.listen(port, LOOPBACK), "listening");
    return `http://${LOOPBACK}:${this.#port}/?token=${this.#token}`;
  }

  /** Tells every open page to ask again. */
  announceChange(): void {
    for (const listener of this.#listeners) listener.write("data: changed\n\n");
  }

  async close(): Promise<void> {
    for (const listener of this.#listeners) listener.end();
    this.#listeners.clear();
    const closed = once(this.#http.close(), "close");
    this.#http.closeAllConnections();
    await closed;
  }

  get #port(): number {
    return (this.#http.address() as AddressInfo).port;
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url = "" } = request;
    const [path = "", search] = url.split("?", 2);
    const query = new URLSearchParams(search);
    this.#checkSender(request);
    this.#checkToken(request.headers.authorization?.replace(/^Bearer /i, "") ?? query.get("token") ?? "");
    if (method === "GET" && path === "/") return this.#send(response, 200, "text/html", this.#page);
    if (method === "GET" && path === "/api/events") return this.#subscribe(response);
    const name = path.startsWith("/api/") ? path.slice("/api/".length) : "";
    const [question, command] = [own(this.routes.GET, name), own(this.routes.POST, name)];
    if (method === "GET" && question) return this.#sendJson(response, 200, await question(query));
    if (method === "POST" && command) return this.#sendJson(response, 200, await command(await bodyOf(request)));
    throw question || command
      ? new BadRequest(405, "This takes another method.")
      : new BadRequest(404, "There is no such page.");
  }

  /** Another site can send the browser here, or point a name of its own at this machine. */
  #checkSender({ headers: { host = "", origin } }: IncomingMessage): void {
    const suffix = this.#port === 80 ? "" : `:${this.#port}`;
    if (![LOOPBACK + suffix, `localhost${suffix}`].includes(host.toLowerCase()))
      throw new BadRequest(403, "The request names another host.");
    if (origin !== undefined && origin !== `http://${host.toLowerCase()}`)
      throw new BadRequest(403, "The request comes from another site.");
  }

  #checkToken(given: string): void {
    const digest = (text: string) => hash("sha256", text, "buffer");
    if (!timingSafeEqual(digest(given), digest(this.#token)))
      throw new BadRequest(401, "Open the whole address that dbtv-gen ui has printed. It has a new token each time.");
  }

  #subscribe(response: ServerResponse): void {
    response.writeHead(200, { ...this.#headers, "content-type": "text/event-stream" });
    response.write("data: connected\n\n");
    this.#listeners.add(response);
    response.on("close", () => this.#listeners.delete(response));
  }

  #fail(error: unknown, request: IncomingMessage, response: ServerResponse): void {
    const isExpected = error instanceof BadRequest;
    if (!isExpected) this.onBug(error);
    // What is left of a refused body is not read.
    if (!request.complete) response.setHeader("connection", "close");
    const message = isExpected ? error.message : `This is a bug in dbtv-gen. Please report it: ${error}`;
    const status = isExpected ? error.status : 500;
    if (request.url?.startsWith("/api/")) this.#sendJson(response, status, { error: message });
    else this.#send(response, status, "text/plain", `${message}\n`);
  }

  #sendJson(response: ServerResponse, status: number, value: unknown): void {
    this.#send(response, status, "application/json", JSON.stringify(value));
  }

  #send(response: ServerResponse, status: number, type: string, text: string): void {
    response.writeHead(status, { ...this.#headers, "content-type": `${type}; charset=utf-8` }).end(text);
  }
}

async function bodyOf(request: IncomingMessage): Promise<Mapping> {
  if (!/^application\/json\b/i.test(request.headers["content-type"] ?? "")) throw new BadRequest(415, "Send JSON.");
  const body = jsonOrNothing(await textOf(request));
  if (isMapping(body)) return body;
  throw new BadRequest(400, "The body is not a JSON object.");
}

function textOf(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const tooLarge = () => reject(new BadRequest(413, `A request may have ${LARGEST_BODY / 1024} KB.`));
    if (Number(request.headers["content-length"]) > LARGEST_BODY) return tooLarge();
    const chunks: Buffer[] = [];
    let size = 0;
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > LARGEST_BODY) tooLarge();
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(Buffer.concat(chunks).toString()));
    request.on("error", () => reject(new BadRequest(400, "The request was cut off.")));
  });
}
