//! Random identifiers, without a crate for randomness.

use std::hash::{BuildHasher, RandomState};

use crate::Uuid;

/// A random number. The standard library gives each of its hashers another key, from the system's
/// randomness.
pub(super) fn random_u64() -> u64 {
    RandomState::new().hash_one(0_u8)
}

pub(super) fn random_uuid() -> Uuid {
    let bits = u128::from(random_u64()) << 64 | u128::from(random_u64());
    uuid::Builder::from_random_bytes(bits.to_be_bytes()).into_uuid()
}
