//! A list that is cheap to compare again and again.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The members or the cases of a type. When a top level is inferred again, each use of the type is
/// compared with what it was, so the outcome for the last pair of lists is kept.
#[derive(Clone, Debug)]
pub struct Listing<T>(Arc<Shared<T>>);

#[derive(Debug)]
struct Shared<T> {
    items: Box<[T]>,
    /// No other list has it, unlike an address.
    id: u64,
    /// The id of the list that it was last compared with, then one bit for whether they were equal.
    last_comparison: AtomicU64,
}

impl<T> From<Vec<T>> for Listing<T> {
    fn from(items: Vec<T>) -> Listing<T> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let id = NEXT_ID.fetch_add(1, Relaxed);
        Listing(Arc::new(Shared { items: items.into(), id, last_comparison: AtomicU64::new(0) }))
    }
}

impl<T> Deref for Listing<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0.items
    }
}

impl<T: Eq> PartialEq for Listing<T> {
    fn eq(&self, other: &Listing<T>) -> bool {
        let last = self.0.last_comparison.load(Relaxed);
        if last >> 1 == other.0.id {
            return last & 1 == 1;
        }
        let is_equal = self.0.id == other.0.id || self.0.items == other.0.items;
        self.0.last_comparison.store(other.0.id << 1 | u64::from(is_equal), Relaxed);
        is_equal
    }
}

impl<T: Eq> Eq for Listing<T> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_earlier_comparison_changes_no_outcome() {
        let [list, same, other] = [vec![1, 2], vec![1, 2], vec![1, 3]].map(Listing::from);
        let outcomes = [&same, &same, &other, &other, &list, &same].map(|next| list == *next);
        assert_eq!(outcomes, [true, true, false, false, true, true]);
    }
}
