//! The part of a window of the plane where a formula over the reals holds.
//!
//! The formula can change its truth only on finitely many lines: where an atom is tight, and where a floor steps. These
//! cut the window into faces, edges and vertices, and one exact evaluation decides each. Only the output is rounded.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::budget::Budget;
use crate::error::Result;
use crate::num::{Int, Rational};
use crate::term::{Formula, Item, Linear, Node, RealSum, Sort, Store, Term, TermKind};

/// The most lines, and the most linear pieces of a term. More would be closer together than the pixels of a plot.
const MAX_LINES: usize = 1000;
/// The most faces, which keeps a plot to a fraction of a second.
const MAX_FACES: usize = 20_000;

/// `[x, y, w]` with a positive `w` is the point `(x/w, y/w)`, counted from the centre of the window. A sum of points
/// lies strictly between them.
type Point = [Int; 3];
/// `[a, b, c]` is the line `ax + by + c = 0`.
type Line = [Int; 3];

/// A formula and a square window on it. With one variable, nothing depends on the height.
pub struct View<'a> {
    pub store: &'a Store,
    pub formula: Formula,
    pub variables: &'a [Term],
    pub centre: &'a [Int],
    /// The window reaches half a unit further than this.
    pub radius: i64,
    pub budget: &'a Budget,
}

/// What to draw, in offsets from the centre.
pub struct Region {
    /// Convex polygons inside which the formula holds.
    faces: Vec<Vec<Point>>,
    /// Segments that differ from a face beside them, with their truth.
    borders: Vec<([Point; 2], bool)>,
    /// Points that differ from how the faces and the borders make them look, with their truth.
    dots: Vec<(Point, bool)>,
}

impl Region {
    /// Whether the formula has one truth value on all of the window.
    pub fn is_uniform(&self) -> bool {
        self.borders.is_empty() && self.dots.is_empty()
    }

    pub fn to_json(&self) -> Value {
        let path = |points: &[Point]| points.iter().map(rounded).collect::<Vec<_>>();
        let borders = self.borders.iter().map(|(ends, holds)| json!({ "ends": path(ends), "holds": holds }));
        let dots = self.dots.iter().map(|(point, holds)| json!({ "at": rounded(point), "holds": holds }));
        json!({
            "faces": self.faces.iter().map(|face| path(face)).collect::<Vec<_>>(),
            "borders": borders.collect::<Vec<_>>(),
            "dots": dots.collect::<Vec<_>>(),
        })
    }
}

impl View<'_> {
    /// The region, unless it is too fine to draw. `holds` evaluates the formula at a value for each variable.
    pub fn region(&self, holds: impl Fn(&[Rational]) -> Result<bool>) -> Result<Option<Region>> {
        let Some(lines) = Pieces::lines_of(self)? else { return Ok(None) };
        let Some(faces) = self.faces(&lines)? else { return Ok(None) };
        let holds_amid = |points: &[Point]| holds(&self.values_at(&total(points)));
        // For each edge, the truth of the faces beside it. One on the frame has a single face.
        let (mut sides, mut shaded) = (BTreeMap::<[Point; 2], Vec<bool>>::new(), Vec::new());
        for face in faces {
            let truth = holds_amid(&face)?;
            for (a, b) in edges(&face) {
                let mut ends = [a.clone(), b.clone()];
                ends.sort_by(along_a_line);
                sides.entry(ends).or_default().push(truth);
            }
            shaded.extend(truth.then_some(face));
        }
        // A vertex looks like the greatest of its edges: a border shows over a face, and a solid one over a dashed one.
        let (mut borders, mut looks, mut frame) = (Vec::new(), BTreeMap::new(), BTreeSet::new());
        for (ends, sides) in &sides {
            if sides.len() == 1 {
                frame.extend(ends);
                continue;
            }
            let truth = holds_amid(ends)?;
            let is_border = sides.contains(&!truth);
            for end in ends {
                let look = looks.entry(end).or_insert((false, false));
                *look = (is_border, truth).max(*look);
            }
            borders.extend(is_border.then(|| (ends.clone(), truth)));
        }
        let mut dots = Vec::new();
        for (vertex, (_, looks_true)) in looks.into_iter().filter(|(vertex, _)| !frame.contains(vertex)) {
            let truth = holds(&self.values_at(vertex))?;
            dots.extend((truth != looks_true).then(|| (vertex.clone(), truth)));
        }
        Ok(Some(Region { faces: shaded, borders: joined(borders), dots }))
    }

    fn corners(&self) -> Vec<Point> {
        let reach = 2 * self.radius + 1;
        [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(|[x, y]| [x * reach, y * reach, 2].map(Int::from)).into()
    }

    fn values_at(&self, point: &Point) -> Vec<Rational> {
        let value = |(centre, offset): (&Int, &Int)| Rational::new(centre * &point[2] + offset, point[2].clone());
        self.centre.iter().zip(point).map(value).collect()
    }

    /// The line on which `sum`, over the variables, is zero.
    fn line(&self, sum: &Linear) -> Line {
        let mut line = [Int::ZERO, Int::ZERO, sum.constant.clone()];
        for (axis, (&variable, centre)) in self.variables.iter().zip(self.centre).enumerate() {
            line[axis] = sum.coefficient(variable).cloned().unwrap_or(Int::ZERO);
            let shift = &line[axis] * centre;
            line[2] += shift;
        }
        line
    }

    /// The faces that `lines` cut the window into, unless they are too many.
    fn faces(&self, lines: &BTreeSet<Line>) -> Result<Option<Vec<Vec<Point>>>> {
        let (mut faces, mut todo) = (Vec::new(), vec![(self.corners(), lines.iter().collect::<Vec<_>>())]);
        while let Some((face, mut lines)) = todo.pop() {
            self.budget.spend(lines.len() + 1)?;
            lines.retain(|line| crosses(line, &face));
            if lines.is_empty() {
                faces.push(face);
            } else {
                // The middle one of parallel lines halves the work.
                let line = lines.remove(lines.len() / 2);
                todo.extend([Ordering::Less, Ordering::Greater].map(|side| (half(&face, line, side), lines.clone())));
            }
            if faces.len() > MAX_FACES {
                return Ok(None);
            }
        }
        Ok(Some(faces))
    }
}

/// Finds the lines. Each term is one of a few linear functions of the variables, its pieces, on each face.
/// The methods give `None` once there are too many pieces or lines.
struct Pieces<'a> {
    view: &'a View<'a>,
    of_term: FxHashMap<Term, Vec<RealSum>>,
    lines: BTreeSet<Line>,
}

impl<'a> Pieces<'a> {
    fn lines_of(view: &'a View<'a>) -> Result<Option<BTreeSet<Line>>> {
        let mut pieces = Self { view, of_term: FxHashMap::default(), lines: BTreeSet::new() };
        for item in view.store.postorder([view.formula]) {
            view.budget.poll()?;
            let outcome = match item {
                Item::Term(term) => pieces.term(term).map(|found| _ = pieces.of_term.insert(term, found)),
                Item::Formula(formula) => pieces.atom(view.store.node(formula)),
            };
            if outcome.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(pieces.lines))
    }

    /// An atom over the integers needs no line, since its terms are constant between their steps.
    fn atom(&mut self, node: &Node) -> Option<()> {
        let Node::Real(sum, _, bound) = node else { return Some(()) };
        self.sum(&self.view.store.minus_fraction(*sum, bound).into())?.iter().try_for_each(|piece| self.cut(piece))
    }

    fn term(&mut self, term: Term) -> Option<Vec<RealSum>> {
        let store = self.view.store;
        match store.kind(term) {
            TermKind::Div(dividend, divisor) => self.floor(&RealSum::new((**dividend).clone(), divisor.clone())),
            TermKind::Floor(reals) => self.floor(&(**reals).clone().into()),
            TermKind::Ite(_, branches) => {
                let sum = |branch: &crate::term::Value| match branch {
                    crate::term::Value::Real(sum) => Some(sum.clone()),
                    _ => branch.sum().map(|sum| sum.clone().into()),
                };
                Some([self.sum(&sum(&branches[0])?)?, self.sum(&sum(&branches[1])?)?].concat())
            }
            // An Int variable has a value only on the lines where its own floor steps.
            _ if store.sort(term) == Sort::Int => self.steps(&[term.into()]),
            _ => Some(vec![term.into()]),
        }
    }

    fn sum(&self, sum: &RealSum) -> Option<Vec<RealSum>> {
        let share = |number: &Int| Rational::new(number.clone(), sum.denominator().clone());
        let mut totals = vec![RealSum::from(&share(&sum.numerator().constant))];
        for (term, coefficient) in sum.numerator().monomials() {
            let (factor, mut next) = (share(coefficient), FxHashSet::default());
            for piece in self.of_term.get(term)? {
                let piece = piece.clone() * &factor;
                next.extend(totals.iter().map(|total| RealSum::total(&[total.clone(), piece.clone()])));
                (next.len() <= MAX_LINES).then_some(())?;
            }
            totals = next.into_iter().collect();
        }
        Some(totals)
    }

    fn floor(&mut self, sum: &RealSum) -> Option<Vec<RealSum>> {
        self.steps(&self.sum(sum)?)
    }

    /// The values that the floors of `pieces` take in the window, which is cut where they step.
    fn steps(&mut self, pieces: &[RealSum]) -> Option<Vec<RealSum>> {
        let mut values = FxHashSet::default();
        for piece in pieces {
            let (line, corners) = (self.view.line(piece.numerator()), self.view.corners());
            let floors = corners.iter().map(|corner| at(&line, corner).div_euclid(&(&corner[2] * piece.denominator())));
            let (mut value, last) = (floors.clone().min()?, floors.max()?);
            while value <= last {
                let step = RealSum::from(Linear::from(value.clone()));
                self.cut(&(piece - &step))?;
                values.insert(step);
                (values.len() <= MAX_LINES).then_some(())?;
                value += Int::ONE;
            }
        }
        Some(values.into_iter().collect())
    }

    /// Adds the line on which `piece` is zero, if it crosses the window.
    fn cut(&mut self, piece: &RealSum) -> Option<()> {
        let line = self.view.line(piece.numerator());
        if crosses(&line, &self.view.corners()) {
            self.lines.insert(normal_line(line));
        }
        (self.lines.len() <= MAX_LINES).then_some(())
    }
}

/// The left side of `line` at `point`, times the point's `w`.
fn at(line: &Line, point: &Point) -> Int {
    line.iter().zip(point).fold(Int::ZERO, |sum, (a, b)| sum + a * b)
}

fn crosses(line: &Line, face: &[Point]) -> bool {
    [Ordering::Less, Ordering::Greater].iter().all(|&side| face.iter().any(|point| at(line, point).sign() == side))
}

fn edges(face: &[Point]) -> impl Iterator<Item = (&Point, &Point)> {
    face.iter().zip(face.iter().cycle().skip(1))
}

/// The part of the convex `face` on one `side` of `line`.
fn half(face: &[Point], line: &Line, side: Ordering) -> Vec<Point> {
    let mut part = Vec::new();
    for (a, b) in edges(face) {
        let (at_a, at_b) = (at(line, a), at(line, b));
        part.extend((at_a.sign() != side.reverse()).then(|| a.clone()));
        if !at_a.is_zero() && at_a.sign() == at_b.sign().reverse() {
            part.push(primitive([0, 1, 2].map(|i| &a[i] * at_b.abs() + &b[i] * at_a.abs())));
        }
    }
    part
}

fn total(points: &[Point]) -> Point {
    [0, 1, 2].map(|i| points.iter().fold(Int::ZERO, |sum, point| sum + &point[i]))
}

fn primitive(numbers: [Int; 3]) -> [Int; 3] {
    let common = Int::gcd_of(&numbers);
    numbers.map(|number| number.div_euclid(&common))
}

fn normal_line(line: Line) -> Line {
    let line = primitive(line);
    line.clone().map(|number| -number).max(line)
}

/// Orders the points of any one line from one end to the other.
fn along_a_line(a: &Point, b: &Point) -> Ordering {
    let by = |axis: usize| (&a[axis] * &b[2]).cmp(&(&b[axis] * &a[2]));
    by(0).then_with(|| by(1))
}

/// `borders`, with those that continue each other as one, so that dashes run on evenly.
fn joined(mut borders: Vec<([Point; 2], bool)>) -> Vec<([Point; 2], bool)> {
    let line_of =
        |[a, b]: &[Point; 2]| normal_line([(1, 2), (2, 0), (0, 1)].map(|(i, j)| &a[i] * &b[j] - &a[j] * &b[i]));
    borders.sort_by(|a, b| along_a_line(&a.0[0], &b.0[0]));
    borders.sort_by_cached_key(|(ends, _)| line_of(ends));
    borders.dedup_by(|(next, next_holds), (ends, holds)| {
        let continues = next_holds == holds && next[0] == ends[1] && line_of(next) == line_of(ends);
        if continues {
            ends[1] = next[1].clone();
        }
        continues
    });
    borders
}

fn rounded(point: &Point) -> [f64; 2] {
    /// Far finer than a pixel at any range.
    const PARTS: i64 = 1 << 16;
    [0, 1].map(|axis| (&point[axis] * PARTS).div_nearest(&point[2]).to_i64().unwrap_or(0) as f64 / PARTS as f64)
}
