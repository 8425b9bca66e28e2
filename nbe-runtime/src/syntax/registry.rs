//! The tables of recursive types and recursive functions, which the whole process shares.
//!
//! A term is an array of small words, so it names such a type or function by a number. The same
//! declaration always gets the same number, and an entry is never removed.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::{LazyLock, PoisonError, RwLock};

/// A recursive data type without its arguments, such as `List`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Family(pub(super) u32);

/// A closed function that calls itself, and that has been checked to terminate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Function(pub(super) u32);

struct Table<K, E: 'static> {
    entries: Vec<&'static E>,
    numbers: FxHashMap<K, u32>,
}

pub(super) struct Registry<K, E: 'static>(LazyLock<RwLock<Table<K, E>>>);

impl<K: Hash + Eq, E> Registry<K, E> {
    pub const fn new() -> Self {
        Registry(LazyLock::new(|| {
            RwLock::new(Table { entries: Vec::new(), numbers: FxHashMap::default() })
        }))
    }

    pub fn get(&self, number: u32) -> &'static E {
        self.0.read().unwrap_or_else(PoisonError::into_inner).entries[number as usize]
    }

    /// The number of `key`. If that is new, it gets `entry`. Hashing a key must not look into this table.
    pub fn intern(&self, key: K, entry: E) -> u32 {
        let Table { entries, numbers } =
            &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        *numbers.entry(key).or_insert_with(|| {
            entries.push(Box::leak(Box::new(entry)));
            entries.len() as u32 - 1
        })
    }
}
