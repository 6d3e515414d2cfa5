//! Comparisons that leave a part of a value out, such as a name's prefix or the order of attributes.

/// Implements equality, order and hashing for a type, all through its method `comparison_key`.
macro_rules! compare_by_key {
    ($type:ty) => {
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.comparison_key() == other.comparison_key()
            }
        }

        impl Eq for $type {}

        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $type {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.comparison_key().cmp(&other.comparison_key())
            }
        }

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.comparison_key().hash(state);
            }
        }
    };
}

pub(super) use compare_by_key;
