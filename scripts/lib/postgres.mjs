import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";

const DEBIAN = "/usr/lib/postgresql";
const SETTINGS = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "timezone=UTC",
  "fsync=off",
  "synchronous_commit=off",
  "full_page_writes=off",
];

/** The folder of Postgres's server programs: on the PATH, or where Debian and Ubuntu keep them. */
export function findPostgres() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [...(process.env.PATH ?? "").split(delimiter), ...versions.map((name) => join(DEBIAN, name, "bin"))];
  return folders.find((folder) => ["initdb", "postgres"].every((program) => existsSync(join(folder, program))));
}

/** Postgres refuses to run as root. */
function serverUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

async function untilReady(log) {
  const lines = [];
  for await (const line of createInterface({ input: log })) {
    if (line.includes("ready to accept connections")) return;
    lines.push(line);
  }
  throw new Error(`Postgres did not start:\n${lines.join("\n")}`);
}

/** Starts a throw-away server on a free loopback port, where `postgres` logs in without a password. */
export async function startPostgres(programs) {
  const data = mkdtempSync(join(tmpdir(), "dbtv-gen-postgres-"));
  const user = serverUser();
  if (user) chownSync(data, user.uid, user.gid);
  const options = { ...user, cwd: data, env: { LC_ALL: "C" } };

  // The recorded hashes rest on an upper() that knows UTF-8.
  const locale = process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8";
  const cluster = [`--locale=${locale}`, "--lc-messages=C", "--encoding=UTF8", "--username=postgres", "--auth=trust"];
  execFileSync(join(programs, "initdb"), [...cluster, "--no-sync", data], { ...options, stdio: "pipe" });

  const port = await freePort();
  const settings = [...SETTINGS, `port=${port}`].flatMap((setting) => ["-c", setting]);
  const server = spawn(join(programs, "postgres"), ["-D", data, ...settings], {
    ...options,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exited = once(server, "exit");
  const quit = () => server.kill("SIGQUIT");
  process.once("exit", quit);
  await untilReady(server.stderr);
  server.stderr.resume();

  async function stop() {
    quit();
    await exited;
    rmSync(data, { recursive: true, force: true });
  }
  return { port, stop };
}
