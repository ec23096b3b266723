/** What the reader has chosen. It lives in the URL's fragment, so that a link, and the back button, lead to it. */
export interface Choice {
  model?: string;
  column?: string;
  area?: string;
  folder?: string;
  /** The kinds that are filtered out, with commas between. */
  hide?: string;
}

export function currentChoice(): Choice {
  const fragment = location.hash.slice(1);
  return Object.fromEntries(new URLSearchParams(fragment && !fragment.includes("=") ? `model=${fragment}` : fragment));
}

const listeners: (() => void)[] = [];

export function onChoice(listener: () => void): void {
  listeners.push(listener);
  addEventListener("hashchange", listener);
}

export function choose(changes: Choice): void {
  const entries = Object.entries({ ...currentChoice(), ...changes }).filter(([, value]) => value);
  const fragment = `#${new URLSearchParams(entries)}`;
  if (fragment !== (location.hash || "#")) history.pushState(null, "", fragment);
  for (const listener of listeners) listener();
}
