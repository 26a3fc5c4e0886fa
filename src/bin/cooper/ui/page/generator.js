// The generator of the Congruence tab.

import { count } from "./dom.js";

/** A text area freezes the page for seconds on more than this. */
const MAX_LITERALS = 25_000;
const MAX_CHARACTERS = 2 ** 20;
const KINDS = ["equalities", "disequalities", "atoms", "non-atoms", "predicates"];

/** Lets `panel` make its text with the generator. */
export function addGenerator(panel) {
  const { seed } = panel.form.elements;
  let isSeedUsed = false;

  async function make() {
    const recipe = panel.valuesIn(".generator");
    const literals = KINDS.reduce((sum, kind) => sum + Number(recipe[kind]), 0);
    const largest = KINDS.reduce((a, b) => (Number(recipe[b]) > Number(recipe[a]) ? b : a));
    if (literals > MAX_LITERALS) throw tooLarge(count(MAX_LITERALS, "literal"), largest);
    if (isSeedUsed) recipe.seed = seed.value = `${BigInt.asUintN(64, BigInt(seed.value) + 1n)}`;
    const { text } = await panel.ask("generate", recipe);
    if (text.length > MAX_CHARACTERS) throw tooLarge(count(MAX_CHARACTERS, "character"), "depth");
    isSeedUsed = seed.value === recipe.seed;
    return { text };
  }

  const generate = () => panel.loadFrom(make);
  seed.addEventListener("input", () => (isSeedUsed = false));
  panel.find(".generator button").addEventListener("click", generate);
  panel.find(".counts").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.target.type !== "number") return;
    event.preventDefault();
    generate();
  });
  return panel;
}

function tooLarge(limit, field) {
  return Object.assign(new Error(`The page generates at most ${limit}; cooper gen makes larger problems.`), { field });
}
