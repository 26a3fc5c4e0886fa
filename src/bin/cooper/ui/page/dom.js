// Building elements. A string always becomes a text node, so no input is ever read as markup.

/** The most characters of a result to put on the page. */
const MAX_SHOWN = 50_000;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) node.append(child);
  }
  return node;
}

/** An HTML element. A function among the attributes listens to that event; a child may be a list, or absent. */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** Likewise in SVG. */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label, click, attributes = {}) {
  return html("button", { type: "button", click, ...attributes }, label);
}

export function note(...children) {
  return html("p", { class: "note" }, children);
}

/** A part of the output, under a heading. */
export function part(title, ...children) {
  return html("div", { class: "part" }, html("h2", {}, title), children);
}

/** `text` with its line breaks. A long one is cut short, and offered whole as a file. */
export function block(text, kind = "code") {
  const shown = html("pre", { class: kind }, text.slice(0, MAX_SHOWN));
  if (text.length <= MAX_SHOWN) return shown;
  const whole = button("Download all", () => download("result.txt", text), { class: "link" });
  return [
    shown,
    note(`These are the first ${count(MAX_SHOWN, "character")} of ${text.length.toLocaleString("en")}. `, whole),
  ];
}

/** The first `most` of `items`, each made an element by `show`, and a note if there are more. */
export function firstOf(items, most, show) {
  return [items.slice(0, most).map(show), items.length > most && note(`And ${items.length - most} more.`)];
}

/** The verdict in large type, with facts about it. It reads as good news if `holds`. */
export function headline(verdict, holds, ...facts) {
  const word = html("strong", { class: holds ? "verdict holds" : "verdict" }, verdict);
  return html("p", { class: "headline" }, word, html("span", { class: "facts" }, facts.join(" · ")));
}

/** Pairs of a name and a count. */
export function statistics(rows) {
  const row = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value.toLocaleString("en")));
  return part("Statistics", html("dl", { class: "statistics" }, rows.map(row)));
}

export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function duration(milliseconds) {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 2 : 0)} ms`;
}

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
