//! Stacking slices into polygons.
//!
//! Slices that differ only in their run on one sum are columns of points in a plane. Successive columns make one cell
//! for as long as their convex hull holds no other point of their lattice. The hull grows by Andrew's monotone chain,
//! and the points under each edge are counted by Pick's theorem, so a column costs constant time on average.

use rustc_hash::FxHashMap;

use super::slices::Slices;
use super::values::Run;
use super::{Algebra, Cell, Union, Values};
use crate::error::Result;
use crate::num::Int;
use crate::projection::Range;
use crate::term::{Linear, Sum};

/// A column is offered to so many of the polygons that grew last. More would seldom find a taker.
const OPEN_POLYGONS: usize = 8;

/// A set of so few points may have a coarser stride than its neighbours by chance, and is taken point by point.
const FEW_POINTS: usize = 3;

/// The points `(at, v)` for the members `v` of one run.
struct Column {
    at: Int,
    values: Values,
}

/// The points `origin + i * (width, shear) + j * (0, height)`. A step of 0 means that there is one such `i` or `j`.
#[derive(Clone)]
struct Lattice {
    origin: (Int, Int),
    width: Int,
    shear: Int,
    height: Int,
}

impl Lattice {
    /// The coarsest lattice that has all of `columns`, of which there is one at least.
    fn around(columns: &[Column]) -> Self {
        let origin = (columns[0].at.clone(), columns[0].values.residue().clone());
        let (mut width, mut shear, mut height) = (Int::ZERO, Int::ZERO, Int::ZERO);
        for Column { at, values } in columns {
            let (across, up) = (at - &origin.0, values.residue() - &origin.1);
            let (common, old, new) = width.bezout(&across);
            // The combination of the two steps that goes nowhere across is a step in height.
            let vertical =
                if common.is_zero() { up.clone() } else { (&across * &shear - &width * &up).div_euclid(&common) };
            height = height.gcd(values.stride()).gcd(&vertical);
            (width, shear) = (common, old * shear + new * up);
            if !height.is_zero() {
                shear = shear.rem_nearest(&height);
            }
        }
        Self { origin, width: width.max(Int::ONE), shear, height }
    }

    /// `i`, and the run of `j`, of a column.
    fn coordinates(&self, column: &Column) -> (Int, Run) {
        let i = (&column.at - &self.origin.0).div_euclid(&self.width);
        let base = &self.origin.1 + &i * &self.shear;
        let j = |value: &Int| if self.height.is_zero() { Int::ZERO } else { (value - &base).div_euclid(&self.height) };
        let run = Run { first: column.values.least().map(j), last: column.values.greatest().map(j) };
        (i, run)
    }
}

/// The upper edge of the convex hull of points that come from left to right.
#[derive(Clone, Default)]
struct Roof {
    corners: Vec<Corner>,
}

#[derive(Clone)]
struct Corner {
    i: Int,
    j: Int,
    /// The sum, over the columns up to this one, of the highest `j` that is not above the roof.
    total: Int,
}

impl Roof {
    /// How many corners stay if `(i, j)` is added, and the new one.
    fn extension(&self, i: &Int, j: Int) -> (usize, Corner) {
        let mut kept = self.corners.len();
        while let [.., a, b] = &self.corners[..kept]
            && (&b.j - &a.j) * (i - &a.i) <= (&j - &a.j) * (&b.i - &a.i)
        {
            kept -= 1;
        }
        let total = self.corners[..kept].last().map_or(j.clone(), |last| {
            // The floors of `rise * k / run` for `k` in `1..run` add up to ((rise - 1)(run - 1) + gcd - 1) / 2.
            let (run, rise) = (i - &last.i, &j - &last.j);
            let between = ((&rise - 1) * (&run - 1) + rise.gcd(&run) - 1).div_euclid(&2.into());
            &last.total + &last.j * (run - 1) + between + &j
        });
        (kept, Corner { i: i.clone(), j, total })
    }

    fn extend(&mut self, (kept, corner): (usize, Corner)) {
        self.corners.truncate(kept);
        self.corners.push(corner);
    }

    /// For each edge, a sum that is not negative just where the point `(i, j) / scale` is not above it.
    fn faces(&self, i: &Linear, j: &Linear, scale: &Int) -> Vec<Linear> {
        let face = |edge: &[Corner]| {
            let (a, b) = (&edge[0], &edge[1]);
            ((i.clone() - &a.i * scale) * &(&b.j - &a.j)).plus_times(&(&a.i - &b.i), &(j.clone() - &a.j * scale))
        };
        self.corners.windows(2).map(face).collect()
    }
}

/// Columns that are all the lattice points of their convex hull.
#[derive(Default)]
struct Polygon {
    /// The places of the columns.
    columns: Vec<usize>,
    first: Int,
    last: Int,
    /// The upper edge, and the lower one upside down. One is empty if the columns have no end there.
    roofs: [Roof; 2],
    /// The sums of the upper ends, and of the negated lower ends.
    totals: [Int; 2],
}

impl Polygon {
    /// Adds a column to the right, if the hull then gains no other point.
    fn take(&mut self, place: usize, i: &Int, run: &Run) -> bool {
        let ends = [run.last.clone(), run.first.as_ref().map(|first| -first)];
        let has_same_ends = ends.iter().zip(&self.roofs).all(|(end, roof)| end.is_none() == roof.corners.is_empty());
        if self.columns.is_empty() {
            self.first = i.clone();
        } else if *i <= self.last || !has_same_ends {
            return false;
        }
        let extensions = [0, 1].map(|side| ends[side].clone().map(|end| self.roofs[side].extension(i, end)));
        let totals = [0, 1].map(|side| &self.totals[side] + ends[side].clone().unwrap_or_default());
        // A column holds `upper - lower + 1` points, and only between two ends can that be none.
        let skipped = i - &self.first - self.columns.len() as i64;
        let covered = extensions.iter().flatten().fold(skipped.clone(), |sum, extension| sum + &extension.1.total);
        if covered != &totals[0] + &totals[1] || !skipped.is_zero() && ends.contains(&None) {
            return false;
        }
        for (roof, extension) in self.roofs.iter_mut().zip(extensions) {
            extension.into_iter().for_each(|extension| roof.extend(extension));
        }
        self.columns.push(place);
        (self.last, self.totals) = (i.clone(), totals);
        true
    }
}

impl Algebra<'_> {
    /// Cells whose union is that of the layers of `slices`.
    pub(super) fn stack(&mut self, slices: Slices) -> Result<Union> {
        let axis = slices.axis;
        let mut loose: Vec<_> = slices
            .layers
            .into_iter()
            .flat_map(|(at, cells)| cells.into_iter().map(move |cell| (at.clone(), cell)))
            .collect();
        let mut sums: Vec<_> = loose.iter().flat_map(|slice| &slice.1.rows).map(|row| row.0).collect();
        sums.sort_unstable();
        sums.dedup();
        sums.retain(|&sum| self.is_plain(sum));
        let mut cells = Union::new();
        for sum in sums {
            self.budget.charge(loose.len())?;
            let (mut families, mut places) = (Vec::<(Cell, Vec<Column>)>::new(), FxHashMap::default());
            for (at, cell) in loose.extract_if(.., |slice| slice.1.values(sum).is_some()) {
                let place = *places.entry(cell.without(sum)).or_insert_with_key(|rest| {
                    families.push((rest.clone(), Vec::new()));
                    families.len() - 1
                });
                families[place].1.extend(cell.values(sum).map(|values| Column { at, values: values.clone() }));
            }
            for (rest, mut columns) in families {
                columns.sort_by(|a, b| a.at.cmp(&b.at));
                for Column { at, values } in self.stack_family(&rest, [axis, sum], columns, &mut cells)? {
                    loose.extend(rest.clone().with_row(sum, values).map(|cell| (at, cell)));
                }
            }
        }
        cells.extend(loose.into_iter().filter_map(|(at, cell)| cell.with_row(axis, Values::point(at))));
        Ok(cells)
    }

    /// Appends to `cells` the polygons that are shorter than their columns, each with `rest`, and returns the other
    /// columns. `sums` are the coordinates of the plane.
    fn stack_family(
        &mut self,
        rest: &Cell,
        sums: [Sum; 2],
        sets: Vec<Column>,
        cells: &mut Union,
    ) -> Result<Vec<Column>> {
        if sets.len() < 2 {
            return Ok(sets);
        }
        let lattice = Lattice::around(&sets);
        let (mut columns, mut loose) = (Vec::new(), Vec::new());
        for Column { at, values } in sets {
            if values.stride().is_zero() || *values.stride() == lattice.height {
                columns.extend(values.progressions().map(|values| Column { at: at.clone(), values }));
            } else if values.count() <= FEW_POINTS {
                columns.extend(values.members().map(|member| Column { at: at.clone(), values: Values::point(member) }));
            } else {
                loose.push(Column { at, values });
            }
        }
        let mut polygons: Vec<Polygon> = Vec::new();
        for (place, column) in columns.iter().enumerate() {
            self.budget.charge(OPEN_POLYGONS)?;
            let (i, run) = lattice.coordinates(column);
            let recent = polygons.len().saturating_sub(OPEN_POLYGONS);
            // The longest takes it: any two columns may make a polygon by chance.
            let mut takers: Vec<_> = (recent..polygons.len()).collect();
            takers.sort_by_key(|&taker| std::cmp::Reverse(polygons[taker].columns.len()));
            match takers.into_iter().find(|&taker| polygons[taker].take(place, &i, &run)) {
                Some(taker) => polygons[taker..].rotate_left(1),
                None => {
                    let mut polygon = Polygon::default();
                    polygon.take(place, &i, &run);
                    polygons.push(polygon);
                }
            }
        }
        // Among several polygons, one that saves little is mostly chance, and its odd slopes would hinder later merges.
        let gain = if polygons.len() == 1 { 1 } else { 2 };
        let mut is_stacked = vec![false; columns.len()];
        for polygon in polygons.iter().filter(|polygon| polygon.columns.len() > 1) {
            let apart: usize =
                polygon.columns.iter().map(|&place| 1 + rest.size() + columns[place].values.size()).sum();
            let Some(cell) = self.cell_of(rest.clone(), sums, &lattice, polygon) else { continue };
            if let Some(cell) = self.normalize(cell)?.filter(|cell| gain * cell.size() <= apart) {
                polygon.columns.iter().for_each(|&place| is_stacked[place] = true);
                cells.push(cell);
            }
        }
        loose.extend(columns.into_iter().zip(is_stacked).filter(|column| !column.1).map(|column| column.0));
        Ok(loose)
    }

    fn cell_of(&mut self, rest: Cell, sums: [Sum; 2], lattice: &Lattice, polygon: &Polygon) -> Option<Cell> {
        let Lattice { origin, width, shear, height } = lattice;
        let (across, up) = (self.store.minus(sums[0], &origin.0), self.store.minus(sums[1], &origin.1));
        let extent = Values::of_range(Range::between(polygon.first.clone(), polygon.last.clone()));
        let mut cell = rest.with_linear(self.store, across.clone(), &extent.image(width, &Int::ZERO))?;
        // `i` and `j`, both times `scale`.
        let (i, j, scale) = (across.clone() * height, (up * width).plus_times(&-shear, &across), width * height);
        if height.is_zero() {
            return cell.with_linear(self.store, j, &Values::point(Int::ZERO));
        } else if !height.is_one() {
            cell = cell.with_linear(self.store, j.clone(), &Values::class(&Int::ZERO, &scale))?;
        }
        let nonnegative = Values::of_range(Range::at_least(Int::ZERO));
        let faces = [polygon.roofs[0].faces(&i, &j, &scale), polygon.roofs[1].faces(&i, &-j, &scale)].concat();
        faces.into_iter().try_fold(cell, |cell, face| cell.with_linear(self.store, face, &nonnegative))
    }
}
