// The Solve and Prove tabs: models and refutations.

import { block, duration, firstOf, headline, html, note, part, statistics } from "./dom.js";

const MAX_RESPONSES = 200;
const MAX_STEPS = 1000;
const EVIDENCE = { sat: "Model", unsat: "Unsatisfiable core", unknown: "Reason" };

export function showResponses({ responses, milliseconds }) {
  const show = ({ command, verdict, output }) =>
    verdict
      ? [headline(verdict, verdict === "sat", command), evidence(verdict, output)]
      : part(html("code", {}, command), block(output));
  return (
    responses.length > 0 && [
      firstOf(responses, MAX_RESPONSES, show),
      note(`The script took ${duration(milliseconds)}.`),
    ]
  );
}

function evidence(verdict, output) {
  if (output || verdict !== "unsat") return output && part(EVIDENCE[verdict], block(output));
  return note("To get a core, name the assertions: ", html("code", {}, "(assert (! (> x 0) :named positive))"));
}

export function showProof({ report, milliseconds, statistics: counts }) {
  const lines = report.trimEnd().split("\n");
  const status = lines[0].replace("% SZS status ", "");
  const steps = lines.filter((line) => !line.startsWith("%"));
  const tstp = html("details", {}, html("summary", {}, "In TSTP"), block(report));
  return [
    headline(status, status === "Satisfiable", duration(milliseconds)),
    steps.length > 0
      ? part("Refutation", html("div", { class: "proof" }, firstOf(steps, MAX_STEPS, proofStep)), tstp)
      : note("No inference is left to make, so the clauses have a model."),
    statistics(counts),
  ];
}

/** A line of TSTP as its name, its clause and where that comes from. */
function proofStep(line) {
  const shape = /^\w+\((c\d+), \w+, (.*), ((?:inference|file|theory|introduced)\(.*\))\)\.$/;
  const [, name = "", clause = line, source = ""] = line.match(shape) ?? [];
  const reason = source
    .replace(/^inference\((\w+), .*\[(.*)\]\)$/, (_, rule, premises) => `${rule.replaceAll("_", " ")} ${premises}`)
    .replace(/^file\('input', (.*)\)$/, "input $1")
    .replace(/^(?:theory|introduced)\((\w+).*/, "$1");
  return html(
    "div",
    { class: "inference" },
    html("span", {}, name),
    html("code", {}, clause),
    html("span", {}, reason),
  );
}
