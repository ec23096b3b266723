import { onProgress } from "../base/progress.ts";
import type { Host } from "./command.ts";

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\u001b[K";

/** Runs some work. Once it has taken a second, a terminal shows a line with its progress, which is cleared at the end. */
export async function showingProgress<T>({ stderr, env }: Host, work: () => Promise<T>): Promise<T> {
  if (!stderr.isTTY || env.TERM === "dumb") return work();
  let [due, shown] = [performance.now() + QUIET_MS, false];
  onProgress((step, done, total) => {
    if (performance.now() < due) return;
    [due, shown] = [performance.now() + REDRAW_MS, true];
    stderr.write(`${CLEAR_LINE}${step}: ${done} of ${total}`);
  });
  try {
    return await work();
  } finally {
    onProgress(undefined);
    if (shown) stderr.write(CLEAR_LINE);
  }
}
