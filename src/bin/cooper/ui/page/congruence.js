// The Congruence tab: the verdict, the graph, the classes, and why two terms are equal.

import { block, button, count, download, duration, headline, html, note, part, statistics, svg } from "./dom.js";
import { figure } from "./graph.js";

export function showCongruence(answer, { text, algorithm }, panel) {
  const { verdict, conflict, listing, graph } = answer;
  const picker = new Picker(text, listing?.classes ?? [], panel);
  const saveDot = () => panel.attempt(async () => download("congruence.dot", (await panel.ask("dot", { text })).text));
  return [
    headline(verdict, verdict === "sat" || verdict === "entailed", algorithm, duration(answer.milliseconds)),
    conflict && part("Conflict", blame(conflict)),
    part(
      ["Term graph", button("Download DOT", saveDot, { class: "link" })],
      graph ? figures(graph, picker) : note("This graph is too large to read here. Download it for Graphviz."),
    ),
    part(
      "Classes",
      listing ? classes(listing, picker) : note("The terms are too long to list here. cooper cc prints them."),
    ),
    listing && picker.explanation,
    statistics(answer.statistics),
  ];
}

function classes({ unlisted }, picker) {
  return [picker.list(), unlisted > 0 && note(`Not listed: ${count(unlisted, "term")}.`)];
}

function blame({ terms, literals }) {
  return [html("p", {}, code(terms[0]), " clashes with ", code(terms[1]), ", by"), block(literals.join("\n"))];
}

function code(text) {
  return html("code", {}, text.length > 500 ? `${text.slice(0, 500)}…` : text);
}

function figures(graph, picker) {
  if (graph.nodes.length === 0) return note("There are no terms.");
  const before = figure("Before closure", graph, { decorate: (element, node) => picker.attach(element, node) });
  const decorate = (element, node) => {
    picker.attach(element, node);
    const number = picker.terms.get(node)?.number;
    if (!number) return;
    const { width, height } = graph.nodes[node];
    const corner = { class: "number", transform: `translate(${width / 2} ${-height / 2})` };
    paint(element, number).append(svg("g", corner, svg("circle", { r: 7 }), svg("text", { y: 3.2 }, number)));
  };
  return html(
    "div",
    { class: "graphs" },
    before,
    figure("After closure", graph, { decorate, conflict: graph.conflict }),
  );
}

/** Gives `element` the colour of the class with `number`. Golden-ratio steps keep hues apart; red is for conflicts. */
function paint(element, number) {
  element.classList.add("painted");
  element.style.setProperty("--hue", 70 + 265 * ((0.05 + 0.618 * number) % 1));
  return element;
}

/** The terms of one answer, of which two can be picked, in the graph or in the list. */
class Picker {
  /** By node: the `text`, the `number` of its class if that has more members, and the `elements` that show it. */
  terms = new Map();
  explanation = html("div", { class: "explanation", role: "status" });
  #picked = [];

  constructor(text, classes, panel) {
    Object.assign(this, { text, classes, panel });
    let merged = 0;
    for (const members of classes) {
      const number = members.length > 1 ? ++merged : null;
      for (const { node, text } of members) this.terms.set(node, { text, number, elements: [] });
    }
    this.#explain();
  }

  /** Makes `element` stand for the term at `node`. The application of a predicate is no term. */
  attach(element, node) {
    const term = this.terms.get(node);
    if (!term) return element;
    term.elements.push(element);
    if (element instanceof SVGElement) element.append(svg("title", {}, term.text));
    element.classList.add("term");
    element.addEventListener("click", () => this.#pick(node));
    return element;
  }

  list() {
    const member = ({ node, text }) =>
      this.attach(html("button", { type: "button", "aria-pressed": false }, text), node);
    const row = (members) => {
      const { number } = this.terms.get(members[0].node);
      const item = html("li", {}, number && html("span", { class: "number" }, number), members.map(member));
      return number ? paint(item, number) : item;
    };
    return html("ul", { class: "classes" }, this.classes.map(row));
  }

  /** Picks `node`, or lets it go. A third pick starts a new pair. */
  #pick(node) {
    const others = this.#picked.filter((other) => other !== node);
    this.#picked = others.length < this.#picked.length ? others : others.length < 2 ? [...others, node] : [node];
    for (const [node, { elements }] of this.terms) {
      for (const element of elements) {
        const isPicked = element.classList.toggle("picked", this.#picked.includes(node));
        if (element instanceof HTMLElement) element.ariaPressed = isPicked;
      }
    }
    this.panel.attempt(() => this.#explain());
  }

  async #explain() {
    const say = (...children) => this.explanation.replaceChildren(html("div", {}, children));
    const picked = this.#picked;
    this.explanation.classList.toggle("pinned", picked.length === 2);
    const [a, b] = picked.map((node) => code(this.terms.get(node).text));
    if (!b)
      return say(a ? note("Pick a term to compare with ", a, ".") : note("Pick two terms to see why they are equal."));
    const { literals } = await this.panel.ask("explain", {
      text: this.text,
      first: `${picked[0]}`,
      second: `${picked[1]}`,
    });
    if (picked !== this.#picked) return;
    if (!literals) say(html("p", {}, a, " and ", b, " are in different classes."));
    else if (literals.length === 0) say(html("p", {}, a, " equals ", b, " by the axioms of lists alone."));
    else say(html("p", {}, a, " equals ", b, ", by"), block(literals.join("\n")));
  }
}
