//! A sparse system of equations with integer coefficients, each solved for its own *basic* variable.
//!
//! Invariants: a row says `scale * basic = sum of its entries`, with `scale` positive and no entry zero or basic.
//! Each entry has one cell in its variable's column, and the two hold each other's places.

use smallvec::SmallVec;

use super::Var;
use crate::num::Int;

const ABSENT: u32 = u32::MAX;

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

#[derive(Clone, Debug)]
struct Line {
    /// Its scale is zero unless the variable is basic.
    row: Row,
    column: SmallVec<[Cell; 4]>,
    /// The variable's place in the row being edited, or `ABSENT`.
    place: u32,
}

/// The rows and columns, by variable.
#[derive(Clone, Debug, Default)]
pub struct Tableau {
    lines: Vec<Line>,
    /// The number of entries in all rows.
    entries: usize,
}

impl Tableau {
    pub fn add_variable(&mut self) {
        self.lines.push(Line { row: Row::default(), column: SmallVec::new(), place: ABSENT });
    }

    /// The number of entries in all rows.
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// Removes all equations.
    pub fn clear(&mut self) {
        self.lines.fill(Line { row: Row::default(), column: SmallVec::new(), place: ABSENT });
        self.entries = 0;
    }

    /// Whether the invariants hold.
    pub fn is_well_formed(&self) -> bool {
        let is_linked = |basic: usize, (place, entry): (usize, &Entry)| {
            let cell = self.column(entry.var)[entry.place_in_column as usize];
            (cell.basic.index(), cell.place_in_row as usize) == (basic, place)
                && !entry.coefficient.is_zero()
                && !self.is_basic(entry.var)
        };
        let mut rows = self.lines.iter().map(|line| &line.row).enumerate();
        self.lines.iter().map(|line| line.column.len()).sum::<usize>() == self.entries
            && rows.all(|(basic, row)| {
                !row.scale.is_negative() && row.entries.iter().enumerate().all(|entry| is_linked(basic, entry))
            })
    }

    /// Drops the variables from `count` on, which occur nowhere.
    pub fn truncate(&mut self, count: usize) {
        debug_assert!(self.lines[count..].iter().all(|line| line.column.is_empty() && line.row.scale.is_zero()));
        self.lines.truncate(count);
    }

    #[inline]
    pub fn is_basic(&self, var: Var) -> bool {
        !self.row(var).scale.is_zero()
    }

    #[inline]
    pub fn row(&self, basic: Var) -> &Row {
        &self.lines[basic.index()].row
    }

    #[inline]
    pub fn column(&self, var: Var) -> &[Cell] {
        &self.lines[var.index()].column
    }

    #[inline]
    pub fn coefficient(&self, cell: Cell) -> &Int {
        &self.row(cell.basic).entries[cell.place_in_row as usize].coefficient
    }

    /// Adds the equation `basic = sum`, for a variable that occurs nowhere and a sum of distinct variables.
    pub fn add_row(&mut self, basic: Var, sum: &[(Var, Int)]) {
        let mut row = std::mem::take(&mut self.lines[basic.index()].row);
        row.scale = Int::ONE;
        row.entries.reserve(sum.len());
        let mut solved = SmallVec::<[&(Var, Int); 4]>::new();
        for summand in sum {
            if self.is_basic(summand.0) {
                solved.push(summand);
            } else {
                self.append(basic, &mut row, summand.0, summand.1.clone());
            }
        }
        for (var, coefficient) in solved {
            let factor = coefficient * &row.scale;
            self.add_multiple(basic, &mut row, factor, *var);
        }
        self.lines[basic.index()].row = row;
    }

    /// Removes the equation of `basic`, which then occurs nowhere.
    pub fn remove_row(&mut self, basic: Var) {
        self.lines[basic.index()].row.scale = Int::ZERO;
        while let Some(entry) = self.lines[basic.index()].row.entries.pop() {
            self.unlink(&entry);
        }
    }

    /// Solves the row of `leaving` for `entering`, and substitutes it in the other rows. Returns the work done.
    pub fn pivot(&mut self, leaving: Var, entering: Var) -> usize {
        let mut row = std::mem::take(&mut self.lines[leaving.index()].row);
        let place = row.entries.iter().position(|entry| entry.var == entering).expect("the pivot is in its row");
        let pivot = self.remove_entry(&mut row, place);
        let old_scale = std::mem::replace(&mut row.scale, pivot.abs());
        self.append(entering, &mut row, leaving, -old_scale);
        for entry in &mut row.entries {
            self.lines[entry.var.index()].column[entry.place_in_column as usize].basic = entering;
            if pivot.is_positive() {
                entry.coefficient = -&entry.coefficient;
            }
        }
        self.lines[entering.index()].row = row;
        let mut work = 0;
        while let Some(&Cell { basic, place_in_row }) = self.column(entering).last() {
            let mut target = std::mem::take(&mut self.lines[basic.index()].row);
            let factor = self.remove_entry(&mut target, place_in_row as usize);
            work += (self.row(entering).entries.len() + target.entries.len()) * (1 + 16 * factor.extra_words());
            self.add_multiple(basic, &mut target, factor, entering);
            self.lines[basic.index()].row = target;
        }
        work
    }

    /// Adds `factor` times the basic variable `solved` to the right side of `row`, which is out on loan.
    fn add_multiple(&mut self, basic: Var, row: &mut Row, mut factor: Int, solved: Var) {
        let source = std::mem::take(&mut self.lines[solved.index()].row);
        if !source.scale.is_one() {
            let common = factor.gcd(&source.scale);
            let stretch = source.scale.div_euclid(&common);
            factor = factor.div_euclid(&common);
            if !stretch.is_one() {
                row.scale *= &stretch;
                row.entries.iter_mut().for_each(|entry| entry.coefficient *= &stretch);
            }
        }
        for (place, entry) in row.entries.iter().enumerate() {
            self.lines[entry.var.index()].place = place as u32;
        }
        let old_length = row.entries.len();
        for entry in &source.entries {
            let product = &entry.coefficient * &factor;
            match self.lines[entry.var.index()].place {
                ABSENT => self.append(basic, row, entry.var, product),
                place => row.entries[place as usize].coefficient += product,
            }
        }
        self.lines[solved.index()].row = source;
        for place in (0..old_length).rev() {
            self.lines[row.entries[place].var.index()].place = ABSENT;
            if row.entries[place].coefficient.is_zero() {
                self.remove_entry(row, place);
            }
        }
        row.reduce();
    }

    #[inline]
    fn append(&mut self, basic: Var, row: &mut Row, var: Var, coefficient: Int) {
        let column = &mut self.lines[var.index()].column;
        let place_in_column = column.len() as u32;
        column.push(Cell { basic, place_in_row: row.entries.len() as u32 });
        row.entries.push(Entry { var, place_in_column, coefficient });
        self.entries += 1;
    }

    #[inline]
    fn remove_entry(&mut self, row: &mut Row, place: usize) -> Int {
        let entry = row.entries.swap_remove(place);
        if let Some(moved) = row.entries.get(place) {
            self.lines[moved.var.index()].column[moved.place_in_column as usize].place_in_row = place as u32;
        }
        self.unlink(&entry);
        entry.coefficient
    }

    #[inline]
    fn unlink(&mut self, entry: &Entry) {
        self.entries -= 1;
        let column = &mut self.lines[entry.var.index()].column;
        column.swap_remove(entry.place_in_column as usize);
        if let Some(&Cell { basic, place_in_row }) = column.get(entry.place_in_column as usize) {
            self.lines[basic.index()].row.entries[place_in_row as usize].place_in_column = entry.place_in_column;
        }
    }
}

impl Row {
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
