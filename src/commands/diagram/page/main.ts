import { showVault, startDiagram } from "./diagram.ts";
import { byId } from "./dom.ts";

startDiagram();
showVault(JSON.parse(byId("data").textContent ?? ""), "all");
