import { installPythonPackages, VENV, venvProgram } from "../../scripts/lib/python.mjs";
import { StepError } from "../../scripts/lib/run.mjs";

const FOLDER = `${VENV}-peers`;
const PINS = ["dbtvault-generator==0.2.3", "pydantic==1.10.22", "pyyaml==6.0.2", "metadv==0.3.0"];

/** The path of a peer's command, installed on first use. Undefined, with the reason printed, where it cannot be. */
export function peerProgram(name) {
  try {
    installPythonPackages(FOLDER, PINS);
    return venvProgram(name, FOLDER);
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    console.log(`  The peers are left out: ${error.message}`);
  }
}
