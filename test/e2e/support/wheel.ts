import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pythonWithPip, venvProgram } from "../../../scripts/lib/python.mjs";
import { capture, node } from "../../../scripts/lib/run.mjs";
import { scratchFolder } from "./project.ts";

/** Builds the wheel into the folder `wheels`, and installs it into `venv`, a new Python environment. */
export function installWheel() {
  const wheels = scratchFolder();
  const venv = join(scratchFolder(), "with space");
  node(["scripts/wheel.mjs", wheels], { stdio: "pipe" });
  capture(pythonWithPip(), ["-m", "venv", "--without-pip", venv]);
  const wheel = join(wheels, readdirSync(wheels)[0]);
  capture(pythonWithPip(), ["-m", "pip", "--python", venvProgram("python", venv), "install", "--no-compile", wheel]);
  return { wheels, venv };
}
