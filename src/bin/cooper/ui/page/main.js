// The tabs, and the keys that work everywhere. The address's fragment names the current tab.

import { showCongruence } from "./congruence.js";
import { showElimination } from "./eliminate.js";
import { addGenerator } from "./generator.js";
import { Panel } from "./panel.js";
import { showProof, showResponses } from "./search.js";
import { recall, save } from "./storage.js";

const panels = [
  new Panel("eliminate", showElimination),
  addGenerator(new Panel("congruence", showCongruence)),
  new Panel("solve", showResponses),
  new Panel("prove", showProof),
];
const tabOf = (panel) => document.getElementById(`${panel.name}-tab`);
let current;

function select(chosen) {
  current = chosen;
  for (const panel of panels) {
    panel.section.hidden = panel !== chosen;
    tabOf(panel).ariaSelected = panel === chosen;
    tabOf(panel).tabIndex = panel === chosen ? 0 : -1;
  }
  history.replaceState(null, "", `#/${chosen.name}`);
  save("tab", location.hash);
  chosen.start();
}

function followAddress() {
  const address = location.hash || recall("tab");
  select(panels.find((panel) => address === `#/${panel.name}`) ?? panels[0]);
}

panels.forEach((panel, place) => {
  tabOf(panel).addEventListener("click", () => select(panel));
  tabOf(panel).addEventListener("keydown", (event) => {
    const next = { ArrowLeft: place - 1, ArrowRight: (place + 1) % panels.length, Home: 0, End: -1 }[event.key];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    select(panels.at(next));
    tabOf(current).focus();
  });
});

/** "undo" or "redo", if that is what the key means. A field of one line keeps the browser's own. */
function historyMove({ key, ctrlKey, metaKey, shiftKey, altKey, target }) {
  if (!(ctrlKey || metaKey) || altKey || ["text", "number"].includes(target.type)) return null;
  return { z: shiftKey ? "redo" : "undo", y: ctrlKey && "redo" }[key.toLowerCase()];
}

addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    current.run();
  } else if (event.key === "Escape") {
    current.cancel();
  } else if (historyMove(event)) {
    event.preventDefault();
    current.history[historyMove(event)]();
  }
});
addEventListener("hashchange", followAddress);
followAddress();
