//! A variable order from the structure of a problem: items that interact stay close.
//!
//! Greedily, the next item is the one that comes closest to completing groups already begun. That walks
//! along chains and rings, whatever the items are called and however the groups were listed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{Budget, Limited};

/// An order of the items `0..count`, given groups of items that interact.
pub fn arrange(count: usize, groups: &[Vec<usize>], budget: &Budget) -> Limited<Vec<usize>> {
    let mut groups_of = vec![Vec::new(); count];
    for (index, group) in groups.iter().enumerate() {
        group.iter().for_each(|&item| groups_of[item].push(index));
    }
    let mut missing: Vec<usize> = groups.iter().map(Vec::len).collect();
    let pull = |missing: usize| (1u64 << 30) / (missing * missing).max(1) as u64;
    let mut score = vec![0u64; count];
    let mut placed = vec![false; count];
    // Among equals the most recently touched wins, and a fresh start is made at an outer end.
    let entry =
        |item: usize, score: u64, time: usize| (score, time, Reverse(groups_of[item].len()), Reverse(item));
    let mut queue: BinaryHeap<_> = (0..count).map(|item| entry(item, 0, 0)).collect();
    let mut order = Vec::with_capacity(count);
    while let Some((.., Reverse(item))) = queue.pop() {
        if std::mem::replace(&mut placed[item], true) {
            continue;
        }
        order.push(item);
        for &index in &groups_of[item] {
            budget.spend(3 * missing[index])?;
            let before = if missing[index] == groups[index].len() { 0 } else { pull(missing[index]) };
            missing[index] -= 1;
            for &other in groups[index].iter().filter(|&&other| !placed[other]) {
                score[other] += pull(missing[index]) - before;
                queue.push(entry(other, score[other], order.len()));
            }
        }
    }
    Ok(order)
}
