import { errorCode } from "../base/system-error.ts";

const HELD = ["EPERM", "EBUSY", "EACCES"];
const PAUSES_MS = [10, 30, 100, 300, 600];

/** On Windows a virus scanner or an indexer holds each new file for a moment, and it cannot be renamed meanwhile. */
export function whenReleased(act: () => void, platform = process.platform): void {
  for (const pause of platform === "win32" ? PAUSES_MS : []) {
    try {
      act();
      return;
    } catch (error) {
      if (!HELD.includes(errorCode(error) ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  act();
}
