// The Eliminate tab: each result in two notations, its plot, and the textbook's steps.

import { block, duration, firstOf, html, note, part } from "./dom.js";
import { plot } from "./plot.js";

const MAX_RESULTS = 50;
const MAX_NAMES = 40;
const MAX_STEPS = 120;
/** A script's later results are plotted on request, so that they do not crowd the program. */
const MAX_PLOTTED = 3;
/** What comes before and after the names of the variables, beside a result. */
const WAYS = {
  eliminate: ["Eliminated: ", "."],
  reduce: ["Eliminated, unless stuck: ", "."],
  project: ["Projected away: ", ". This is one case of the exact result."],
  cover: ["Covered: ", ". This follows from the exact result, and may be weaker."],
};

export function showElimination({ results }, fields, panel) {
  const show = (result, place) => [
    part(
      [results.length > 1 ? `Result ${place + 1}` : "Result", facts(result)],
      removed(result, fields.way),
      block(result.math.replace(/ ([∧∨↔]) /g, "  $1  "), "math"),
      block(result.smtlib, "code smtlib"),
    ),
    fields.witness && part("Witness", witness(result)),
    result.plottable &&
      part(result.hasReal ? "Region" : "Integer points", plot(result, panel, { atOnce: place < MAX_PLOTTED })),
    fields.steps && part("Textbook steps", steps(result)),
  ];
  return [absent(results), firstOf(results, MAX_RESULTS, show)];
}

/** A warning about the variables that occur in no formula, which are probably mistyped. */
function absent(results) {
  const names = results.map((result) => result.absent).reduce((all, more) => all.filter((name) => more.includes(name)));
  const verb = names.length > 1 ? " do" : " does";
  return names.length > 0 && html("p", { class: "warning" }, listed(names), verb, " not occur in the input.");
}

function removed({ variables }, way) {
  return variables.length > 0 && html("p", { class: "note removed" }, WAYS[way][0], listed(variables), WAYS[way][1]);
}

function listed(names) {
  const more = names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : "";
  return [html("code", {}, names.slice(0, MAX_NAMES).join(", ")), more];
}

function facts({ size, milliseconds }) {
  const title = "The size counts literals, and distinct div, mod and ite terms";
  return html("span", { class: "facts", title }, `size ${size} · ${duration(milliseconds)}`);
}

function witness({ witness, witnessError }) {
  if (witnessError) return note(`There is none: ${witnessError.message}.`);
  if (witness === "()") return note("There is no variable to eliminate.");
  return [note("Wherever the formula can hold, it holds at these terms."), block(witness, "code witness")];
}

function steps({ steps, stepsError }) {
  if (stepsError) return note(`The textbook procedure gave up: ${stepsError.message}.`);
  if (steps.length === 0) return note("There is no variable to eliminate.");
  const step = ([title, text]) =>
    html(
      "div",
      { class: title === "eliminate" ? "step first" : "step" },
      html("h3", {}, title),
      html("div", {}, block(text)),
    );
  return firstOf(steps, MAX_STEPS, step);
}
