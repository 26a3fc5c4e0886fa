//! Results that are fed back in, as a backward search does.

use crate::oracle::parse;

fn literals(formula: &str) -> usize {
    parse(formula).words().iter().filter(|word| ["=", "<", "<=", ">=", "up"].contains(word)).count()
}

/// The states that reach `bad` in at most fifty steps, each set computed from the text of the last.
fn pre_images(step: &str, bad: &str) -> impl Iterator<Item = String> {
    let next = move |set: &String| {
        let formula = format!("(or {set} (and {step} (let ((n n2) (up up2)) {set})))");
        Some(cooper::eliminate(&formula, "n2 up2").unwrap())
    };
    std::iter::successors(Some(bad.to_string()), next).take(51)
}

#[test]
fn an_interval_stays_an_interval() {
    let sets: Vec<_> = pre_images("(or (= n2 (+ n 1)) (= n2 (- n 1)))", "(= n 100)").collect();
    assert!(sets.iter().all(|set| literals(set) <= 2), "{sets:?}");
    assert_eq!(sets[50], "(and (>= n 50) (<= n 150))");
}

#[test]
fn a_counter_with_a_direction_stays_small() {
    let step =
        "(ite up (ite (< n 30) (and (= n2 (+ n 1)) up2) (and (= n2 n) (not up2))) (and (= n2 (- n 1)) (not up2)))";
    for (steps, set) in (0i64..).zip(pre_images(step, "(and (not up) (= n 20))")) {
        assert!(literals(&set) <= 7, "after {steps} steps: {set}");
        for (n, up) in (-20..80).flat_map(|n| [(n, 0), (n, 1)]) {
            let distance = if up == 0 { n - 20 } else { (30 - n).max(0) + 1 + n.max(30) - 20 };
            let point = vec![("n".into(), n.into()), ("up".into(), up.into())];
            assert_eq!(parse(&set).holds(&point), (0..=steps).contains(&distance), "{set} at {point:?}");
        }
    }
}

#[test]
fn two_counters_in_step_stay_one_cube() {
    let mut set = "(and (>= n 100) (<= m 0))".to_string();
    for _ in 0..50 {
        let formula = format!("(or {set} (and (= n2 (+ n 1)) (= m2 (+ m 1)) (let ((n n2) (m m2)) {set})))");
        set = cooper::eliminate(&formula, "n2 m2").unwrap();
        assert!(literals(&set) <= 4, "{set}");
    }
    assert_eq!(literals(&set), 3, "{set}");
}

#[test]
fn a_stride_becomes_a_congruence() {
    let sets: Vec<_> = pre_images("(= n2 (+ n 3))", "(= n 200)").collect();
    assert!(sets.iter().all(|set| literals(set) <= 4), "{sets:?}");
    for n in 0..220 {
        let expected = (50..=200).contains(&n) && n % 3 == 2;
        assert_eq!(parse(&sets[50]).holds(&vec![("n".into(), n.into())]), expected);
    }
}
