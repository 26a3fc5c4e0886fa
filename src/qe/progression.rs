//! Fusing cubes that are equally spaced copies of one another.
//!
//! The steps of a counter leave such cubes: `n = 1`, `n = 4`, `n = 7`, or a staircase in two variables. Their
//! union is `exists k. 0 <= k <= last and cube(k)`, and the projection of that may be a single cube.

use std::collections::BTreeMap;

use super::Cube;
use super::oracle::Effort;
use crate::error::Result;
use crate::num::Int;
use crate::projection::project;
use crate::term::{Formula, Linear, Mentions, Node, Sort, Store, Sum};

/// A literal without the constant that it compares with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    AtMost { sum: Sum, negated: bool },
    Equals(Sum),
    Fixed(Formula),
}

struct Member {
    constants: Vec<Int>,
    cube: Cube,
}

fn shape(store: &Store, literal: Formula) -> (Shape, Int) {
    match store.node(literal) {
        Node::AtMost(sum, bound) => (Shape::AtMost { sum: *sum, negated: literal.is_negated() }, bound.clone()),
        Node::Equals(sum, value) if !literal.is_negated() => (Shape::Equals(*sum), value.clone()),
        _ => (Shape::Fixed(literal), Int::ZERO),
    }
}

fn step(from: &Member, to: &Member) -> Vec<Int> {
    from.constants.iter().zip(&to.constants).map(|(from, to)| to - from).collect()
}

/// `cubes`, with each progression replaced by one cube if that is smaller.
pub fn fuse_progressions(store: &mut Store, cubes: Vec<Cube>, effort: Effort) -> Result<Vec<Cube>> {
    let mut families = BTreeMap::<Vec<Shape>, Vec<Member>>::new();
    for cube in cubes {
        let mut literals: Vec<_> = cube.iter().map(|&literal| shape(store, literal)).collect();
        literals.sort_unstable();
        let (shapes, constants) = literals.into_iter().unzip();
        families.entry(shapes).or_default().push(Member { constants, cube });
    }
    let mut cubes = Vec::new();
    for (shapes, mut members) in families {
        members.sort_unstable_by(|a, b| a.constants.cmp(&b.constants));
        let mut rest = &members[..];
        while let [first, second, ..] = rest
            && !effort.is_spent()
        {
            let stride = step(first, second);
            let length = 1 + rest.windows(2).take_while(|pair| step(&pair[0], &pair[1]) == stride).count();
            let fused = fuse(store, &shapes, &rest[..length], effort)?;
            // The last of a run that stays apart may still start the next.
            let (done, later) = rest.split_at(if fused.is_some() { length } else { length - 1 });
            cubes.extend(
                fused.map_or_else(|| done.iter().map(|member| member.cube.clone()).collect(), |cube| vec![cube]),
            );
            rest = later;
        }
        cubes.extend(rest.iter().map(|member| member.cube.clone()));
    }
    Ok(cubes)
}

fn fuse(store: &mut Store, shapes: &[Shape], run: &[Member], effort: Effort) -> Result<Option<Cube>> {
    let (k, stride) = (store.variable(None, Sort::Int), step(&run[0], &run[1]));
    let last = Linear::from(Int::from(run.len() as i64 - 1));
    let mut moving = vec![store.is_nonnegative(k.into()), store.at_most(&k.into(), &last)];
    let mut fused = Cube::new();
    for ((&shape, first), stride) in shapes.iter().zip(&run[0].constants).zip(&stride) {
        let constant = Linear::from(k) * stride + first.clone();
        let literal = match shape {
            Shape::AtMost { sum, negated } => store.at_most(&store.linear(sum), &constant).negate_if(negated),
            Shape::Equals(sum) => store.is_zero(&store.linear(sum) - &constant),
            Shape::Fixed(literal) => literal,
        };
        if stride.is_zero() { fused.push(literal) } else { moving.push(literal) }
    }
    let union = project(store, &mut Mentions::new(&[k]), &moving, effort.budget)?;
    if store.size(union) >= (moving.len() - 2) * run.len() {
        return Ok(None);
    }
    fused.extend(store.conjuncts(union));
    fused.sort_unstable();
    fused.dedup();
    Ok(Some(fused))
}
