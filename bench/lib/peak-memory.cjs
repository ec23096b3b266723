// Preloaded into a measured Node process. At exit it writes its peak resident memory, in KiB, to descriptor 3.
const { readFileSync, writeSync } = require("node:fs");

function peak() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  // Linux carries maxRSS over from the parent process, and VmHWM not.
  return /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
}

process.on("exit", () => writeSync(3, String(peak())));
