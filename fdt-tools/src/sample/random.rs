//! Random choices that are the same for a seed whatever the width of `usize`.

use fastrand::Rng;

pub(super) fn below(rng: &mut Rng, end: usize) -> usize {
    rng.u64(..end as u64) as usize
}

pub(super) fn choice<T>(rng: &mut Rng, mut items: Vec<T>) -> Option<T> {
    (!items.is_empty()).then(|| items.swap_remove(below(rng, items.len())))
}

pub(super) fn shuffle<T>(rng: &mut Rng, items: &mut [T]) {
    (1..items.len()).for_each(|index| items.swap(index, below(rng, index + 1)));
}
