// The plot of a result. The library says which points hold; coordinates are BigInts, and only pixels are floats.

import { button, html, svg } from "./dom.js";

const RADII = [10, 20, 40];
/** In the units of the drawing: the side of the plotted square, and the space around it. */
const SIDE = 360;
const MARGIN = { left: 44, right: 28, top: 22, bottom: 26 };
/** A coordinate with more digits is labelled by its distance from the centre. */
const MAX_DIGITS = 5;

/** An element that plots `formula`, and has controls for the window. */
export function plot(formula, panel, { atOnce }) {
  const figure = html("figure");
  const controls = html("div", { class: "window" });
  let latest = 0;

  async function redraw() {
    const inputs = [...controls.querySelectorAll("input")];
    const radius = controls.querySelector("select")?.value ?? `${RADII[0]}`;
    const turn = ++latest;
    const answer = await panel.ask("plot", { text: formula, centre: inputs.map((input) => input.value), radius });
    if (turn !== latest) return;
    figure.replaceChildren(draw(answer), caption(answer));
    if (inputs.length === 0) controls.append(...windowControls(answer));
  }

  const update = () => panel.attempt(redraw);
  controls.addEventListener("change", update);
  figure.append(button("Plot", update));
  if (atOnce) update();
  return html("div", { class: "plot" }, figure, controls);
}

function windowControls({ axes, centre }) {
  const input = (name, axis) =>
    html("label", {}, `Centre ${name}`, html("input", { type: "number", value: centre[axis] }));
  const radii = RADII.map((radius) => html("option", { value: radius }, `±${radius}`));
  return [...axes.map(input), html("label", {}, "Range", html("select", {}, radii))];
}

function caption({ rows }) {
  const points = rows.flat();
  return html(
    "figcaption",
    {},
    `${points.filter(Boolean).length} of these ${points.length} points satisfy the result.`,
  );
}

function draw({ axes, centre, rows }) {
  const radius = (rows[0].length - 1) / 2;
  const gap = SIDE / rows[0].length;
  const height = gap * rows.length;
  const x = (column) => (column + 0.5) * gap;
  const y = (row) => height - (row + 0.5) * gap;
  const [across, up] = centre.map((middle) => scale(BigInt(middle), radius));

  const point = (holds, column, row) => {
    const place = axes.map((name, axis) => `${name} = ${[across, up][axis][[column, row][axis]].value}`).join(", ");
    const shape = { cx: x(column), cy: y(row), r: gap * (holds ? 0.3 : 0.08), class: holds ? "holds" : "fails" };
    return svg("circle", shape, holds && svg("title", {}, place));
  };
  const vertical = ({ value, label }, column) =>
    label && [
      svg("line", { x1: x(column), x2: x(column), y1: 0, y2: height + 4, class: value ? "rule" : "rule zero" }),
      svg("text", { x: x(column), y: height + 18, "text-anchor": "middle" }, label),
    ];
  const horizontal = ({ value, label }, row) =>
    label && [
      svg("line", { x1: -4, x2: SIDE, y1: y(row), y2: y(row), class: value ? "rule" : "rule zero" }),
      svg("text", { x: -8, y: y(row) + 4, "text-anchor": "end" }, label),
    ];
  const [first, second] = axes;
  const short = [...first].length <= 2;
  const box = [
    -MARGIN.left,
    -MARGIN.top,
    SIDE + MARGIN.left + MARGIN.right,
    height + MARGIN.top + MARGIN.bottom * (short ? 1 : 1.7),
  ];
  const firstPlace = short ? { x: SIDE + 8, y: height + 4 } : { x: SIDE, y: height + 38, "text-anchor": "end" };
  return svg(
    "svg",
    { viewBox: box.join(" "), role: "img", "aria-label": `The integer points, by ${axes.join(" and ")}` },
    across.map(vertical),
    up?.map(horizontal),
    rows.map((points, row) => points.map((holds, column) => point(holds, column, row))),
    svg("text", { class: "name", ...firstPlace }, first),
    up && svg("text", { class: "name", x: -12, y: -8 }, second),
  );
}

/** The `value` at each place along an axis, and a `label` at a few of them. */
function scale(middle, radius) {
  const step = BigInt(radius / 2);
  const isFar = `${middle}`.length > MAX_DIGITS;
  return Array.from({ length: 2 * radius + 1 }, (_, place) => {
    const offset = BigInt(place - radius);
    const value = middle + offset;
    const text = isFar ? (offset > 0 ? `+${offset}` : `${offset || "centre"}`) : `${value}`;
    return { value, label: (isFar ? offset : value) % step === 0n && text.replace("-", "−") };
  });
}
