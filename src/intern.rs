//! Hash-consing: equal values share one allocation, so they compare and hash in constant time.
//!
//! The table keeps a reference to every value. Dropping a handle therefore never frees anything,
//! and a formula nested 100,000 deep is freed by the table's sweep, a node at a time, without
//! recursion.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

const FIRST_SWEEP: usize = 1 << 14;

struct Entry<T> {
    value: T,
    hash: u64,
    /// Rises with the time of creation, so a value's parts have lower serials than it has.
    serial: u64,
}

/// A shared handle to a value. Two handles from one table are equal exactly when their values are.
pub struct Interned<T>(Arc<Entry<T>>);

/// The values of one type. It forgets those that nothing else refers to whenever it has grown enough.
pub struct Table<T>(Mutex<Entries<T>>);

struct Entries<T> {
    entries: HashTable<Arc<Entry<T>>>,
    created: u64,
    sweep_at: usize,
}

impl<T: Hash + Eq> Table<T> {
    pub const fn new() -> Self {
        Table(Mutex::new(Entries { entries: HashTable::new(), created: 0, sweep_at: FIRST_SWEEP }))
    }

    pub fn intern(&self, value: T) -> Interned<T> {
        let hash = FxBuildHasher.hash_one(&value);
        let mut table = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = table.entries.find(hash, |entry| entry.value == value) {
            return Interned(entry.clone());
        }
        if table.entries.len() >= table.sweep_at {
            table.sweep();
        }
        table.created += 1;
        let entry = Arc::new(Entry { value, hash, serial: table.created });
        table.entries.insert_unique(hash, entry.clone(), |entry| entry.hash);
        Interned(entry)
    }

    /// Frees the values that nothing refers to.
    pub fn sweep(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).sweep();
    }
}

impl<T> Entries<T> {
    /// Visits the newest first, so that freeing a value releases its parts in the same pass.
    fn sweep(&mut self) {
        let mut all: Vec<_> = self.entries.drain().collect();
        let before = all.len();
        all.sort_by_cached_key(|entry| entry.serial);
        while let Some(entry) = all.pop() {
            if Arc::strong_count(&entry) > 1 {
                self.entries.insert_unique(entry.hash, entry, |entry| entry.hash);
            }
        }
        // While a large problem is being read, nearly everything is in use.
        let growth = if 4 * self.entries.len() > 3 * before { 4 } else { 2 };
        self.sweep_at = FIRST_SWEEP.max(growth * self.entries.len());
    }
}

impl<T> Clone for Interned<T> {
    fn clone(&self) -> Self {
        Interned(self.0.clone())
    }
}

impl<T> Deref for Interned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.value
    }
}

impl<T> PartialEq for Interned<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Interned<T> {}

/// Hashes the value and not its address, so that hash maps iterate in the same order in every run.
impl<T> Hash for Interned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl<T: fmt::Debug> fmt::Debug for Interned<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.value.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(PartialEq, Eq, Hash)]
    struct Link(Option<Interned<Link>>);

    #[test]
    fn equal_values_share_a_handle() {
        let table = Table::new();
        assert_eq!(table.intern("a"), table.intern("a"));
        assert_ne!(table.intern("a"), table.intern("b"));
    }

    #[test]
    fn a_sweep_frees_a_deep_chain_and_keeps_what_is_held() {
        let table = Table::new();
        let held = table.intern(Link(None));
        drop((0..200_000).fold(held.clone(), |link, _| table.intern(Link(Some(link)))));
        table.sweep();
        assert_eq!(table.0.lock().unwrap().entries.len(), 1);
        assert!(table.intern(Link(None)) == held);
    }
}
