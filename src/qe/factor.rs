//! Algebraic factoring of a union of cubes (Brayton's quick factor): `ab + ac + db + dc` is `(a + d)(b + c)`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Cube;
use super::cover::is_subset;
use super::oracle::Effort;
use crate::budget::deep;
use crate::error::Result;
use crate::term::{Formula, Store};

/// The union of `cubes`, each of them in order, with common parts written once.
pub fn factor(store: &mut Store, mut cubes: Vec<Cube>, effort: Effort) -> Result<Formula> {
    let mut seen = FxHashSet::default();
    cubes.retain(|cube| seen.insert(cube.clone()));
    factor_distinct(store, cubes, effort)
}

/// The same for cubes that all differ. Dividing equal ones would never make them fewer.
fn factor_distinct(store: &mut Store, mut cubes: Vec<Cube>, effort: Effort) -> Result<Formula> {
    let mut disjuncts = Vec::new();
    while !effort.is_spent()
        && let Some(literal) = most_frequent(&cubes)
    {
        effort.budget.charge(cubes.len())?;
        let mut quotient = cube_free(divide(&cubes, &[vec![literal]]));
        let mut divisor = divide(&cubes, &quotient);
        // A kernel of the quotient may divide more of the cubes than the whole of it does.
        let kernel = kernel(quotient.clone());
        let cofactor = cube_free(divide(&cubes, &kernel));
        if cofactor.len() > 1 {
            let multiple = divide(&cubes, &cofactor);
            if saving(&cofactor, &multiple) > saving(&divisor, &quotient) {
                (divisor, quotient) = (cofactor, multiple);
            }
        }
        let products: FxHashSet<_> = divisor.iter().flat_map(|a| quotient.iter().map(move |b| product(a, b))).collect();
        cubes.retain(|cube| !products.contains(cube));
        let (a, b) =
            deep(|| Ok((factor_distinct(store, divisor, effort)?, factor_distinct(store, quotient, effort)?)))?;
        let parts = [store.conjuncts(a), store.conjuncts(b)].concat();
        disjuncts.push(store.and(parts));
    }
    disjuncts.extend(cubes.into_iter().map(|cube| store.and(cube)));
    Ok(store.or(disjuncts))
}

/// The literals saved by writing `a * b` as a product instead of multiplying it out.
fn saving(a: &[Cube], b: &[Cube]) -> usize {
    let literals = |cubes: &[Cube]| cubes.iter().map(Vec::len).sum::<usize>();
    literals(a) * (b.len() - 1) + literals(b) * (a.len() - 1)
}

/// The literal that is in the most cubes, if one is in two.
fn most_frequent(cubes: &[Cube]) -> Option<Formula> {
    let mut counts = FxHashMap::<Formula, usize>::default();
    cubes.iter().flatten().for_each(|&literal| *counts.entry(literal).or_default() += 1);
    counts
        .into_iter()
        .filter(|&(_, count)| count > 1)
        .max_by_key(|&(literal, count)| (count, literal))
        .map(|best| best.0)
}

/// A quotient of `cubes` in which no literal repeats.
fn kernel(mut cubes: Vec<Cube>) -> Vec<Cube> {
    while let Some(literal) = most_frequent(&cubes) {
        cubes = cube_free(divide(&cubes, &[vec![literal]]));
    }
    cubes
}

/// `cubes` without the literals that all of them have.
fn cube_free(cubes: Vec<Cube>) -> Vec<Cube> {
    let mut common = cubes.first().cloned().unwrap_or_default();
    common.retain(|literal| cubes.iter().all(|cube| cube.binary_search(literal).is_ok()));
    if common.is_empty() { cubes } else { cubes.iter().map(|cube| without(cube, &common)).collect() }
}

/// The most cubes whose products with each cube of `divisor` are all among `cubes`.
fn divide(cubes: &[Cube], divisor: &[Cube]) -> Vec<Cube> {
    let by = |part: &Cube| -> Vec<_> {
        cubes.iter().filter(|cube| is_subset(part, cube)).map(|cube| without(cube, part)).collect()
    };
    let mut quotient = divisor.first().map(by).unwrap_or_default();
    if divisor.len() > 1 {
        let all: FxHashSet<_> = cubes.iter().collect();
        let is_disjoint = |a: &Cube, b: &Cube| a.iter().all(|literal| b.binary_search(literal).is_err());
        quotient
            .retain(|cube| divisor.iter().all(|part| is_disjoint(cube, part) && all.contains(&product(cube, part))));
    }
    quotient
}

fn without(cube: &[Formula], part: &[Formula]) -> Cube {
    cube.iter().copied().filter(|literal| part.binary_search(literal).is_err()).collect()
}

fn product(a: &[Formula], b: &[Formula]) -> Cube {
    let mut product = [a, b].concat();
    product.sort_unstable();
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::term::Sort;

    #[test]
    fn equal_cubes_count_once() {
        let (mut store, budget) = (Store::default(), Budget::default());
        let variables = [(); 2].map(|()| store.variable(None, Sort::Bool));
        let cube = variables.map(|variable| store.proposition(variable)).to_vec();
        let result = factor(&mut store, vec![cube.clone(); 2], Effort::new(&budget, 1000)).unwrap();
        assert_eq!((result, budget.effort()), (store.and(cube), 0));
    }
}
