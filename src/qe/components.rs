//! Grouping conjuncts by the variables that they share.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Item, Store};

/// Groups `parts` so that no two groups share anything that is `relevant`, which must hold of whatever has
/// something relevant inside it.
pub fn components(
    store: &Store,
    parts: &[Formula],
    mut relevant: impl FnMut(Item) -> bool,
    budget: &Budget,
) -> Result<Vec<Vec<Formula>>> {
    // Each item belongs to the first part that reaches it; a later one joins that part's group.
    let mut leaders: Vec<_> = (0..parts.len()).collect();
    let (mut owners, mut todo) = (FxHashMap::default(), Vec::new());
    for (place, &part) in parts.iter().enumerate() {
        todo.push(Item::from(part));
        while let Some(item) = todo.pop() {
            budget.tick()?;
            if let Some(&owner) = owners.get(&item) {
                let leader = find(&mut leaders, owner);
                leaders[leader] = place;
            } else if relevant(item) {
                owners.insert(item, place);
                store.for_each_child(item, |child| todo.push(child));
            }
        }
    }
    let mut groups = vec![Vec::new(); parts.len()];
    for (place, &part) in parts.iter().enumerate() {
        groups[find(&mut leaders, place)].push(part);
    }
    groups.retain(|group| !group.is_empty());
    Ok(groups)
}

fn find(leaders: &mut [usize], mut place: usize) -> usize {
    while leaders[place] != place {
        leaders[place] = leaders[leaders[place]];
        place = leaders[place];
    }
    place
}
