//! A bounded map that threads share.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::sync::{PoisonError, RwLock};

/// Keeps the values that were made, until it is full. A cache may live as long as the program. It
/// is a B-tree, because leak checkers would report a hash table as lost.
#[derive(Debug)]
pub(super) struct Cache<K, V>(RwLock<BTreeMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<K: Ord, V: Clone> Cache<K, V> {
    /// Documents choose some of the keys, so a long-running program must not keep them all.
    const CAPACITY: usize = 4096;

    /// The value of a key, which is made if there is none. No lock is held while it is made.
    pub fn get_or<Q>(&self, key: &Q, make: impl FnOnce() -> V) -> V
    where
        Q: Ord + ToOwned<Owned = K> + ?Sized,
        K: Borrow<Q>,
    {
        if let Some(value) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(key) {
            return value.clone();
        }
        let value = make();
        let mut map = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if map.len() < Self::CAPACITY {
            map.insert(key.to_owned(), value.clone());
        }
        value
    }
}
