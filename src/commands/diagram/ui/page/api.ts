import type { Commands, Questions } from "../protocol.ts";

const token = new URLSearchParams(location.search).get("token") ?? "";

async function request<T>(path: string, body?: unknown): Promise<T> {
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
  const options = body === undefined ? { headers } : { headers, method: "POST", body: JSON.stringify(body) };
  const response = await fetch(`/api/${path}`, options).catch(() => {
    throw new Error("dbtv-gen ui does not answer. Is it still running?");
  });
  const answer = await response.json();
  if (answer?.error) throw new Error(answer.error);
  return answer;
}

export function ask<Name extends keyof Questions>(name: Name, query = {}): Promise<Questions[Name]> {
  return request(`${name}?${new URLSearchParams(query)}`);
}

export function send<Name extends keyof Commands>(
  name: Name,
  body: Commands[Name]["body"],
): Promise<Commands[Name]["answer"]> {
  return request(name, body);
}

/** `onChange` is also called for each new connection, since a change may have come before it. */
export function follow(onChange: () => void, onLost: () => void): void {
  const events = new EventSource(`/api/events?${new URLSearchParams({ token })}`);
  events.addEventListener("message", onChange);
  events.addEventListener("error", onLost);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
