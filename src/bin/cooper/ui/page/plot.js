// The plot of a result. The library says which points hold, or over the reals which region does.
// Coordinates are BigInts, and only offsets from the centre are floats.

import { button, html, svg } from "./dom.js";

/** The ranges to choose from. A region is worth a closer look than points are. */
const RADII = { points: [10, 20, 40], region: [1, 2, 4, 10, 20, 40], first: 10 };
/** In the units of the drawing: the side of the plotted square, and the space around it. */
const SIDE = 360;
const BAND = 24; // the height of a region over one variable
const MARGIN = { left: 44, right: 28, top: 22, bottom: 26 };
/** A coordinate with more digits is labelled by its distance from the centre. */
const MAX_DIGITS = 5;

/** An element that plots a result, and has controls for the window. */
export function plot({ declarations, smtlib, hasReal }, panel, { atOnce }) {
  const figure = html("figure");
  const controls = html("div", { class: "window" });
  let latest = 0;

  async function redraw() {
    const inputs = [...controls.querySelectorAll("input")];
    const radius = controls.querySelector("select")?.value ?? `${RADII.first}`;
    const turn = ++latest;
    const element = inputs.find((input) => !/^-?\d+$/.test(input.value));
    if (element) throw Object.assign(new Error("The centre must be an integer."), { element });
    const centre = inputs.map((input) => input.value);
    const answer = await panel.ask("plot", { text: declarations + smtlib, centre, radius });
    if (turn !== latest) return;
    figure.replaceChildren(draw(answer, Number(radius)), html("figcaption", {}, caption(answer)));
    if (inputs.length === 0) controls.append(...windowControls(answer, hasReal ? RADII.region : RADII.points));
  }

  const update = () => panel.attempt(redraw);
  controls.addEventListener("change", update);
  figure.append(button("Plot", update));
  if (atOnce) panel.watch(redraw);
  return html("div", { class: "plot" }, figure, controls);
}

function windowControls({ axes, centre }, radii) {
  const input = (name, axis) =>
    html("label", {}, `Centre ${name}`, html("input", { type: "number", value: centre[axis] }));
  const option = (radius) => new Option(`±${radius}`, radius, false, radius === RADII.first);
  return [...axes.map(input), html("label", {}, "Range", html("select", {}, radii.map(option)))];
}

function caption({ rows, region }) {
  if (rows) return `${rows.flat().filter(Boolean).length} of these ${rows.flat().length} points satisfy the result.`;
  if (!region) return "The result changes too often here to be drawn. Try a smaller range.";
  if (Object.values(region).every((parts) => parts.length === 0)) return "The result holds nowhere in this window.";
  return "The result holds where it is shaded, on solid lines and at full dots; not on dashed lines or at hollow dots.";
}

/** The shapes of a region. `place` gives the pixels of an offset from the centre. */
function shade({ faces, borders, dots }, place) {
  const kind = (holds) => (holds ? "closed" : "open");
  const path = (points) => `M${points.map(place).join("L")}`;
  const dot = ([cx, cy], holds) => svg("circle", { cx, cy, r: 3, class: `dot ${kind(holds)}` });
  return [
    // Within one path, no seam shows between two faces.
    svg("path", { class: "region", d: faces.map((face) => `${path(face)}Z`).join("") }),
    borders.map(({ ends, holds }) => svg("path", { class: `border ${kind(holds)}`, d: path(ends) })),
    dots.map(({ at, holds }) => dot(place(at), holds)),
  ];
}

function draw({ axes, centre, rows, region }, radius) {
  const gap = SIDE / (2 * radius + 1);
  const height = axes.length === 2 ? SIDE : rows ? gap : BAND;
  const x = (column) => (column + 0.5) * gap;
  const y = (row) => height - (row + 0.5) * gap;
  const pixels = ([right, above]) => [x(radius + right), height * (0.5 - above / (2 * radius + 1))];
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
    { viewBox: box.join(" "), role: "img", "aria-label": `The ${rows ? "integer points" : "region"}, by ${axes.join(" and ")}` },
    across.map(vertical),
    up?.map(horizontal),
    region && shade(region, pixels),
    rows?.map((points, row) => points.map((holds, column) => point(holds, column, row))),
    svg("text", { class: "name", ...firstPlace }, first),
    up && svg("text", { class: "name", x: -12, y: -8 }, second),
  );
}

/** The `value` at each place along an axis, and a `label` at a few of them. */
function scale(middle, radius) {
  const step = BigInt(Math.ceil(radius / 2));
  const isFar = `${middle}`.length > MAX_DIGITS;
  return Array.from({ length: 2 * radius + 1 }, (_, place) => {
    const offset = BigInt(place - radius);
    const value = middle + offset;
    const text = isFar ? (offset > 0 ? `+${offset}` : `${offset || "centre"}`) : `${value}`;
    return { value, label: (isFar ? offset : value) % step === 0n && text.replace("-", "−") };
  });
}
