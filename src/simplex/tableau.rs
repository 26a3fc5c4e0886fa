//! A sparse system of equations with integer coefficients, each solved for its own *basic* variable.
//!
//! Invariants: a row says `scale * basic = sum of its entries`, with `scale` positive and no entry zero or basic.
//! Each entry has one cell in its variable's column, and the two hold each other's places.

use smallvec::SmallVec;

use super::Var;
use crate::num::Int;

const ABSENT: u32 = u32::MAX;
const HOLE: Var = Var(u32::MAX);

/// One summand of a row.
#[derive(Clone, Debug)]
pub struct Entry {
    pub var: Var,
    place_in_column: u32,
    pub coefficient: Int,
}

/// The equation `scale * basic = sum of entries`.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub scale: Int,
    pub entries: Vec<Entry>,
}

/// An occurrence of a variable in the row of `basic`.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub basic: Var,
    place_in_row: u32,
}

/// The occurrences of one variable. A removal leaves a hole, so that no other cell moves.
#[derive(Clone, Debug)]
struct Column {
    /// A hole has `HOLE` for its variable, and the place of the next hole for its place.
    cells: SmallVec<[Cell; 4]>,
    first_hole: u32,
    /// The number of cells that are no holes.
    length: u32,
}

impl Column {
    fn new() -> Self {
        Self { cells: SmallVec::new(), first_hole: ABSENT, length: 0 }
    }

    /// Returns the place of the new `cell`.
    #[inline(always)]
    fn insert(&mut self, cell: Cell) -> u32 {
        self.length += 1;
        let place = self.first_hole;
        match self.cells.get_mut(place as usize) {
            Some(hole) => {
                self.first_hole = std::mem::replace(hole, cell).place_in_row;
                place
            }
            None => {
                self.cells.push(cell);
                self.length - 1
            }
        }
    }

    #[inline(always)]
    fn remove(&mut self, place: u32) {
        self.length -= 1;
        self.cells[place as usize] = Cell { basic: HOLE, place_in_row: self.first_hole };
        self.first_hole = place;
    }
}

/// The rows and columns, by variable.
#[derive(Clone, Debug, Default)]
pub struct Tableau {
    /// The scale is zero unless the variable is basic.
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// Each variable's place in the row that is being substituted, or `ABSENT`.
    places: Vec<u32>,
    /// By place in that row, whether the row that is being rewritten has the variable too.
    is_shared: Vec<bool>,
    /// The number of entries in all rows.
    entries: usize,
}

impl Tableau {
    pub fn add_variable(&mut self) {
        self.rows.push(Row::default());
        self.columns.push(Column::new());
        self.places.push(ABSENT);
    }

    /// The number of entries in all rows.
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// Removes all equations.
    pub fn clear(&mut self) {
        self.rows.fill(Row::default());
        self.columns.fill(Column::new());
        self.entries = 0;
    }

    /// Whether the invariants hold.
    pub fn is_well_formed(&self) -> bool {
        let is_linked = |basic: usize, (place, entry): (usize, &Entry)| {
            let cell = self.columns[entry.var.index()].cells[entry.place_in_column as usize];
            (cell.basic.index(), cell.place_in_row as usize) == (basic, place)
                && !entry.coefficient.is_zero()
                && !self.is_basic(entry.var)
        };
        let variables = || (0..self.rows.len()).map(Var::from_index);
        variables().all(|var| self.column(var).count() == self.column_length(var))
            && variables().map(|var| self.column_length(var)).sum::<usize>() == self.entries
            && self.rows.iter().enumerate().all(|(basic, row)| {
                !row.scale.is_negative() && row.entries.iter().enumerate().all(|entry| is_linked(basic, entry))
            })
    }

    /// Drops the variables from `count` on, which occur nowhere.
    pub fn truncate(&mut self, count: usize) {
        debug_assert!(
            (count..self.rows.len()).all(|var| self.columns[var].length == 0 && self.rows[var].scale.is_zero())
        );
        self.rows.truncate(count);
        self.columns.truncate(count);
        self.places.truncate(count);
    }

    #[inline]
    pub fn is_basic(&self, var: Var) -> bool {
        !self.row(var).scale.is_zero()
    }

    #[inline]
    pub fn row(&self, basic: Var) -> &Row {
        &self.rows[basic.index()]
    }

    #[inline]
    pub fn column(&self, var: Var) -> impl Iterator<Item = Cell> + Clone {
        self.columns[var.index()].cells.iter().copied().filter(|cell| cell.basic != HOLE)
    }

    /// The number of rows that `var` occurs in.
    #[inline]
    pub fn column_length(&self, var: Var) -> usize {
        self.columns[var.index()].length as usize
    }

    /// Closes the holes in the column of `var` if they outnumber its cells, so that reading it is cheap.
    #[inline]
    pub fn tidy_column(&mut self, var: Var) {
        let column = &mut self.columns[var.index()];
        if column.cells.len() > 2 * column.length as usize {
            column.cells.retain(|cell| cell.basic != HOLE);
            column.first_hole = ABSENT;
            for (cell, place) in column.cells.iter().zip(0..) {
                self.rows[cell.basic.index()].entries[cell.place_in_row as usize].place_in_column = place;
            }
        }
    }

    #[inline]
    pub fn coefficient(&self, cell: Cell) -> &Int {
        &self.row(cell.basic).entries[cell.place_in_row as usize].coefficient
    }

    /// Adds the equation `basic = sum`, for a variable that occurs nowhere and a sum of distinct variables.
    pub fn add_row(&mut self, basic: Var, sum: &[(Var, Int)]) {
        let mut row = std::mem::take(&mut self.rows[basic.index()]);
        row.scale = Int::ONE;
        row.entries.reserve(sum.len());
        for (var, coefficient) in sum {
            if !self.is_basic(*var) {
                self.append(basic, &mut row, *var, coefficient.clone());
            }
        }
        // Here it is the new row that is indexed, since it is the one that all the others are added to.
        let mut is_indexed = false;
        for (var, coefficient) in sum {
            if !self.is_basic(*var) {
                continue;
            }
            if !std::mem::replace(&mut is_indexed, true) {
                self.index(&row);
            }
            let source = std::mem::take(&mut self.rows[var.index()]);
            let factor = row.make_room(coefficient * &row.scale, &source.scale);
            for Entry { var, coefficient, .. } in &source.entries {
                match row.entries.get_mut(self.places[var.index()] as usize) {
                    Some(entry) => entry.coefficient.add_product(coefficient, &factor),
                    None => {
                        self.places[var.index()] = row.entries.len() as u32;
                        self.append(basic, &mut row, *var, coefficient * &factor);
                    }
                }
            }
            self.rows[var.index()] = source;
        }
        if is_indexed {
            self.unindex(&row);
            for place in (0..row.entries.len()).rev() {
                if row.entries[place].coefficient.is_zero() {
                    self.remove_entry(&mut row, place);
                }
            }
            row.reduce();
        }
        self.rows[basic.index()] = row;
    }

    /// Removes the equation of `basic`, which then occurs nowhere.
    pub fn remove_row(&mut self, basic: Var) {
        let row = &mut self.rows[basic.index()];
        row.scale = Int::ZERO;
        self.entries -= row.entries.len();
        row.entries.drain(..).for_each(|entry| self.columns[entry.var.index()].remove(entry.place_in_column));
    }

    /// Solves the row of `leaving` for `entering`, and substitutes it in the other rows. Returns the work done.
    pub fn pivot(&mut self, leaving: Var, entering: Var) -> usize {
        let mut row = std::mem::take(&mut self.rows[leaving.index()]);
        let place = row.entries.iter().position(|entry| entry.var == entering).expect("the pivot is in its row");
        let pivot = self.remove_entry(&mut row, place);
        let old_scale = std::mem::replace(&mut row.scale, pivot.abs());
        self.append(entering, &mut row, leaving, -old_scale);
        for entry in &mut row.entries {
            self.columns[entry.var.index()].cells[entry.place_in_column as usize].basic = entering;
            if pivot.is_positive() {
                entry.coefficient = -&entry.coefficient;
            }
        }
        self.index(&row);
        self.is_shared.clear();
        self.is_shared.resize(row.entries.len(), false);
        let mut work = 0;
        for place in 0..self.columns[entering.index()].cells.len() {
            let Cell { basic, place_in_row } = self.columns[entering.index()].cells[place];
            if basic != HOLE {
                let mut target = std::mem::take(&mut self.rows[basic.index()]);
                let factor = self.remove_entry(&mut target, place_in_row as usize);
                work += (row.entries.len() + target.entries.len()) * (1 + 16 * factor.extra_words());
                self.add_multiple(basic, &mut target, factor, &row);
                self.rows[basic.index()] = target;
            }
        }
        let column = &mut self.columns[entering.index()];
        column.cells.clear();
        column.first_hole = ABSENT;
        self.unindex(&row);
        self.rows[entering.index()] = row;
        work
    }

    #[inline]
    fn index(&mut self, row: &Row) {
        row.entries.iter().zip(0..).for_each(|(entry, place)| self.places[entry.var.index()] = place);
    }

    #[inline]
    fn unindex(&mut self, row: &Row) {
        row.entries.iter().for_each(|entry| self.places[entry.var.index()] = ABSENT);
    }

    /// Adds `factor` times the basic variable of `source`, which is indexed, to the right side of `row`. Both rows are
    /// out on loan.
    fn add_multiple(&mut self, basic: Var, row: &mut Row, factor: Int, source: &Row) {
        let factor = row.make_room(factor, &source.scale);
        for place in (0..row.entries.len()).rev() {
            let entry = &mut row.entries[place];
            let place_in_source = self.places[entry.var.index()] as usize;
            if let Some(addend) = source.entries.get(place_in_source) {
                self.is_shared[place_in_source] = true;
                entry.coefficient.add_product(&addend.coefficient, &factor);
                if entry.coefficient.is_zero() {
                    self.remove_entry(row, place);
                }
            }
        }
        for (place, addend) in source.entries.iter().enumerate() {
            if !std::mem::take(&mut self.is_shared[place]) {
                self.append(basic, row, addend.var, &addend.coefficient * &factor);
            }
        }
        if !row.scale.is_one() {
            row.reduce();
        }
    }

    #[inline(always)]
    fn append(&mut self, basic: Var, row: &mut Row, var: Var, coefficient: Int) {
        let place_in_column = self.columns[var.index()].insert(Cell { basic, place_in_row: row.entries.len() as u32 });
        row.entries.push(Entry { var, place_in_column, coefficient });
        self.entries += 1;
    }

    #[inline(always)]
    fn remove_entry(&mut self, row: &mut Row, place: usize) -> Int {
        let entry = row.entries.swap_remove(place);
        if let Some(moved) = row.entries.get(place) {
            self.columns[moved.var.index()].cells[moved.place_in_column as usize].place_in_row = place as u32;
        }
        self.columns[entry.var.index()].remove(entry.place_in_column);
        self.entries -= 1;
        entry.coefficient
    }
}

impl Row {
    /// Multiplies the equation so that `factor / scale` times a sum can be added to its right side without a fraction.
    /// Returns the whole factor that this becomes.
    #[inline]
    fn make_room(&mut self, factor: Int, scale: &Int) -> Int {
        if scale.is_one() {
            return factor;
        }
        let common = factor.gcd(scale);
        let stretch = scale.div_euclid(&common);
        if !stretch.is_one() {
            self.scale *= &stretch;
            self.entries.iter_mut().for_each(|entry| entry.coefficient *= &stretch);
        }
        factor.div_euclid(&common)
    }

    /// Divides out the common factor.
    fn reduce(&mut self) {
        let mut common = self.scale.clone();
        for entry in &self.entries {
            if common.is_one() {
                return;
            }
            common = entry.coefficient.gcd(&common);
        }
        if !common.is_one() {
            self.scale = self.scale.div_euclid(&common);
            self.entries.iter_mut().for_each(|entry| entry.coefficient = entry.coefficient.div_euclid(&common));
        }
    }
}
