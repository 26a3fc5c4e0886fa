//! Sparse vectors of integers. In normal form the entries are in order of key, each key once, and none is zero.

use smallvec::{Array, SmallVec};

use super::Int;

/// Brings any `entries` to normal form, adding up those with one key.
#[inline]
pub fn normalize<K: Copy + Ord, A: Array<Item = (K, Int)>>(entries: &mut SmallVec<A>) {
    if !entries.is_sorted_by(|a, b| a.0 < b.0) {
        entries.sort_unstable_by_key(|entry| entry.0);
        entries.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
    }
    entries.retain(|entry| !entry.1.is_zero());
}

/// Appends `left + factor * right` to `sum`. All are in normal form.
#[inline]
pub fn add_scaled<K: Copy + Ord, A: Array<Item = (K, Int)>>(
    sum: &mut SmallVec<A>,
    left: &[(K, Int)],
    factor: &Int,
    right: &[(K, Int)],
) {
    let mut left = left.iter().peekable();
    for (key, value) in right {
        while let Some(earlier) = left.next_if(|entry| entry.0 < *key) {
            sum.push(earlier.clone());
        }
        let mut total = factor * value;
        if let Some(same) = left.next_if(|entry| entry.0 == *key) {
            total += &same.1;
        }
        if !total.is_zero() {
            sum.push((*key, total));
        }
    }
    left.for_each(|later| sum.push(later.clone()));
}
