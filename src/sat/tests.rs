//! Random sessions against truth tables, and a problem hard enough to make the search forget clauses.

use super::*;

fn fresh(search: &mut Search) -> Var {
    let var = search.add_variable();
    search.set_active(var, true);
    var
}

fn solve(search: &mut Search, assumptions: &[Lit]) -> bool {
    search.assume(&mut Pure, assumptions.iter().copied());
    search.begin_question(true, None);
    loop {
        match search.run(&mut Pure, usize::MAX, &Budget::default()).unwrap() {
            Outcome::Paused => {}
            outcome => return outcome == Outcome::Complete,
        }
    }
}

#[test]
fn sessions_agree_with_truth_tables() {
    const VARIABLES: usize = 8;
    let mut random = fastrand::Rng::with_seed(1);
    let holds = |row: usize, literal: &Lit| (row >> (literal.var().index() - 1) & 1 == 1) == literal.is_positive();
    for _ in 0..300 {
        let mut search = Search::default();
        let vars: Vec<Var> = (0..VARIABLES).map(|_| fresh(&mut search)).collect();
        let mut rows: Vec<usize> = (0..1 << VARIABLES).collect();
        let mut scopes: Vec<(Lit, Vec<usize>)> = Vec::new();
        for _ in 0..100 {
            let mut pick = |count| (0..count).map(|_| vars[random.usize(..VARIABLES)].is(random.bool())).collect();
            let (mut clause, cube): (Vec<Lit>, Vec<Lit>) = (pick(3), pick(3));
            rows.retain(|&row| clause.iter().any(|literal| holds(row, literal)));
            clause.extend(scopes.last().map(|scope| !scope.0));
            search.add_clause(&mut Pure, &clause);
            let assumptions: Vec<Lit> = scopes.iter().map(|scope| scope.0).chain(cube.iter().copied()).collect();
            if solve(&mut search, &assumptions) {
                assert!(cube.iter().all(|&literal| search.trail().is_true(literal)));
                assert!(
                    rows.iter().any(|&row| vars.iter().all(|v| holds(row, &v.is(search.trail().is_true(v.is(true))))))
                );
            } else {
                let core: Vec<Lit> =
                    search.core().iter().filter(|&&i| i >= scopes.len()).map(|&i| assumptions[i]).collect();
                assert!(!rows.iter().any(|&row| core.iter().all(|literal| holds(row, literal))));
            }
            if random.u8(..8) == 0 {
                search.push(&mut Pure, &Budget::default()).unwrap();
                scopes.push((fresh(&mut search).is(true), rows.clone()));
            } else if random.u8(..8) == 0
                && let Some((_, outer)) = scopes.pop()
            {
                search.pop(&mut Pure);
                rows = outer;
            }
        }
    }
}

#[test]
fn nine_pigeons_need_nine_holes() {
    let mut search = Search::default();
    let sits: Vec<Vec<Lit>> = (0..9).map(|_| (0..9).map(|_| fresh(&mut search).is(true)).collect()).collect();
    for (pigeon, holes) in sits.iter().enumerate() {
        search.add_clause(&mut Pure, holes);
        for (mine, theirs) in sits[..pigeon].iter().flat_map(|other| holes.iter().zip(other)) {
            search.add_clause(&mut Pure, &[!*mine, !*theirs]);
        }
    }
    assert!(solve(&mut search, &[]));
    search.push(&mut Pure, &Budget::default()).unwrap();
    let closed = fresh(&mut search).is(true);
    sits.iter().for_each(|holes| search.add_clause(&mut Pure, &[!closed, !holes[0]]));
    assert!(!solve(&mut search, &[closed]));
    assert!(search.schedule.clearings > 0);
    search.pop(&mut Pure);
    assert!(solve(&mut search, &[]));
}
