//! Random choices that are the same for a seed whatever the width of `usize`.

use fastrand::Rng;

pub(super) fn below(rng: &mut Rng, end: usize) -> usize {
    rng.u64(..end as u64) as usize
}

pub(super) fn choice<T>(rng: &mut Rng, mut choices: Vec<T>) -> Option<T> {
    if choices.is_empty() {
        return None;
    }
    let index = below(rng, choices.len());
    Some(choices.swap_remove(index))
}

pub(super) fn shuffle<T>(rng: &mut Rng, items: &mut [T]) {
    for index in 1..items.len() {
        items.swap(index, below(rng, index + 1));
    }
}
