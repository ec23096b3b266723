import { capture } from "../../scripts/lib/run.mjs";

const SETTINGS = ["-c", "user.name=bench", "-c", "user.email=bench@example.com", "-c", "commit.gpgsign=false"];

/** Makes a project a repository whose only commit holds these of its files. */
export function commitAll(project, pattern = ".") {
  for (const args of [["init"], ["add", "--", pattern], ["commit", "--quiet", "--message", "Loaded"]])
    capture("git", [...SETTINGS, ...args], { cwd: project });
}
