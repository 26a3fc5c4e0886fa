// The term graph in SVG, from the geometry that the program sends.

import { html, svg } from "./dom.js";

const MARGIN = 16;
/** A graph shrinks to fit down to this scale, and then scrolls. */
const MIN_SCALE = 0.7;
/** For the arc of a conflict: how far it may bow, half the width of its label, and the room that it likes to have. */
const BOWS = [30, -30, 45, -45, 70, -70, 100, -100, 140, -140];
const LABEL = 20;
const CLEAR = 6;

/**
 * One figure. `decorate(element, node)` may colour the element of each node, and add to it.
 * `conflict` has the two nodes that clash, if the figure is to show them.
 */
export function figure(title, { nodes, edges }, { decorate = () => {}, conflict = null } = {}) {
  const arrows = edges.map(arrow);
  const clash = conflict && conflict[0] !== conflict[1] && clashLine(nodes, conflict);
  const vertices = nodes.map((node, id) => {
    const element = vertex(node);
    element.classList.toggle("clashes", conflict?.includes(id) ?? false);
    decorate(element, id);
    return element;
  });
  const corners = nodes.flatMap(({ x, y, width, height }) => [
    [x - width / 2, y - height / 2],
    [x + width / 2, y + height / 2],
  ]);
  const box = bounds([...corners, ...edges.flatMap(pointsOf), ...(clash?.corners ?? [])]);
  const attributes = {
    viewBox: box.join(" "),
    width: box[2],
    role: "img",
    "aria-label": `The term graph ${title.toLowerCase()}`,
  };
  const drawing = svg("svg", attributes, arrows, clash?.line, vertices, clash?.label);
  drawing.style.minWidth = `${box[2] * MIN_SCALE}px`;
  return html("figure", {}, html("figcaption", {}, title), html("div", { class: "scroller" }, drawing));
}

function vertex({ label, x, y, width, height }) {
  return svg(
    "g",
    { class: "node", transform: `translate(${x} ${y})` },
    svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: 9 }),
    svg("text", { y: 4.5 }, label),
  );
}

/** The points and control points of an edge. */
function pointsOf({ path }) {
  return path.match(/-?[\d.]+,-?[\d.]+/g).map((pair) => pair.split(",").map(Number));
}

function arrow(edge) {
  const points = pointsOf(edge);
  const [[fromX, fromY], [x, y]] = points.slice(-2);
  const degrees = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  const [labelX, labelY] = along(points, 0.35);
  return svg(
    "g",
    { class: "edge" },
    svg("path", { d: edge.path }),
    svg("polygon", { points: "0,0 -7,-3 -7,3", transform: `translate(${x} ${y}) rotate(${degrees})` }),
    edge.label && svg("text", { x: labelX, y: labelY + 3.5 }, edge.label),
  );
}

/** The point at `t` on the cubic curve of the first four `points`. */
function along(points, t) {
  const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t ** 2 * (1 - t), t ** 3];
  return [0, 1].map((axis) => weights.reduce((sum, weight, place) => sum + weight * points[place][axis], 0));
}

/** An arc between the two `ends`, bowed in the first way that is clear of all `nodes`, or else in the clearest. */
function clashLine(nodes, ends) {
  const [a, b] = ends.map((end) => nodes[end]);
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const arc = (bow) => {
    const out = bow / Math.hypot(dx, dy);
    const control = (t) => [a.x + dx * t + dy * out, a.y + dy * t - dx * out];
    return [[a.x, a.y], control(0.15), control(0.85), [b.x, b.y]];
  };
  const gap = ([x, y], node) => Math.max(Math.abs(x - node.x) - node.width / 2, Math.abs(y - node.y) - node.height / 2);
  const clearance = (points) => {
    const others = nodes.filter((node) => node !== a && node !== b);
    const samples = Array.from({ length: 32 }, (_, step) => along(points, step / 32));
    const ofLine = samples.flatMap((sample) => others.map((node) => gap(sample, node)));
    return Math.min(CLEAR, ...ofLine, ...nodes.map((node) => gap(along(points, 0.5), node) - LABEL));
  };
  const points = BOWS.map(arc).reduce((best, next) => (clearance(next) > clearance(best) ? next : best));
  const [x, y] = along(points, 0.5);
  return {
    line: svg("path", { class: "clash", d: `M${points[0]} C${points.slice(1).join(" ")}` }),
    label: svg("text", { class: "clash", x, y: y + 4 }, "conflict"),
    corners: [[x - LABEL, y], [x + LABEL, y], along(points, 0.25), along(points, 0.75)],
  };
}

/** The view box around `points`. */
function bounds(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, top] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  return [left, top, Math.max(...xs) + MARGIN - left, Math.max(...ys) + MARGIN - top];
}
