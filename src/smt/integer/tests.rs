//! Each method alone on random systems, against enumeration.

use super::system::Bound;
use super::*;

const VARIABLES: usize = 3;
const RADIUS: i64 = 7;

fn random_system(random: &mut fastrand::Rng, boxed: bool) -> Vec<Constraint> {
    let mut constraints = Vec::new();
    let mut add = |sum, limits: [Option<i64>; 2]| {
        let bound =
            |side: usize| Some(Bound { value: limits[side]?.into(), reason: (2 * constraints.len() + side) as Reason });
        let bounds = [0, 1].map(bound);
        constraints.push(Constraint { sum, bounds });
    };
    for _ in 0..random.usize(2..6) {
        let summands = (0..VARIABLES).map(|index| (Var::from_index(index), random.i64(-9..=9).into())).collect();
        let lower = random.i64(-20..20);
        add(Affine::new(summands, Int::ZERO), [Some(lower), (random.u8(..3) > 0).then(|| lower + random.i64(0..12))]);
    }
    (0..VARIABLES)
        .filter(|_| boxed)
        .for_each(|index| add(Var::from_index(index).into(), [Some(-RADIUS), Some(RADIUS)]));
    constraints
}

/// Whether `point` satisfies the bounds whose reasons are `chosen`.
fn satisfies(constraints: &[Constraint], point: &[Int], chosen: impl Fn(Reason) -> bool) -> bool {
    let holds =
        |c: &Constraint| c.sides().all(|(side, b)| !chosen(b.reason) || c.sum.at(point).cmp(&b.value) != side.beyond());
    constraints.iter().all(holds)
}

/// Checks the verdicts of `method`, and returns how many were solutions, refutations and open.
fn tally(boxed: bool, method: impl Fn(System, &mut Attempt) -> Result<Verdict>) -> [usize; 3] {
    let (mut random, mut counts) = (fastrand::Rng::with_seed(1), [0; 3]);
    for _ in 0..400 {
        let (constraints, budget) = (random_system(&mut random, boxed), Budget::default());
        let mut attempt = Attempt { budget: &budget, deadline: 1 << 22, grounds: Grounds::default() };
        match method(System::new(VARIABLES, constraints.clone()), &mut attempt).unwrap() {
            Verdict::Solved(point) => {
                assert!(satisfies(&constraints, &point, |_| true));
                counts[0] += 1;
            }
            Verdict::Refuted(reason) => {
                let mut core = Vec::new();
                attempt.grounds.expand(&[reason], |reason| core.push(reason));
                let range = || -RADIUS - 1..=RADIUS + 1;
                let mut points =
                    range().flat_map(|x| range().flat_map(move |y| range().map(move |z| [x, y, z].map(Int::from))));
                assert!(!points.any(|point| satisfies(&constraints, &point, |reason| core.contains(&reason))));
                counts[1] += 1;
            }
            Verdict::Open => counts[2] += 1,
        }
    }
    counts
}

#[test]
fn projection_decides_bounded_and_unbounded_systems() {
    for boxed in [true, false] {
        let [solved, refuted, open] = tally(boxed, omega::decide);
        assert!(solved > 50 && refuted > 50 && open == 0);
    }
}

#[test]
fn branch_and_cut_on_a_reduced_basis_decides_bounded_systems() {
    let [solved, refuted, open] = tally(true, |mut system, attempt| {
        if let Some(reason) = system.simplify(attempt)? {
            return Ok(Verdict::Refuted(reason));
        }
        lattice::reduce(&mut system, attempt)?;
        branch::search(&system, attempt)
    });
    assert!(solved > 50 && refuted > 50 && open == 0);
}
