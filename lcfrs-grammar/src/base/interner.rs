//! A number for each distinct value.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Numbers values in the order in which they are first seen.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    /// The number for each hash; a value whose hash is taken has the next free one. All interners
    /// have this one type of table, as each further type costs every user build time.
    numbers: HashMap<u64, usize>,
    pub values: Vec<T>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { numbers: HashMap::new(), values: Vec::new() }
    }
}

impl<T: Eq + Hash> Interner<T> {
    /// The value's number, or else the key for it.
    fn search<Q: ?Sized + Eq + Hash>(&self, value: &Q) -> Result<usize, u64>
    where
        T: Borrow<Q>,
    {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        let mut key = hasher.finish();
        while let Some(&number) = self.numbers.get(&key) {
            if self.values[number].borrow() == value {
                return Ok(number);
            }
            key = key.wrapping_add(1);
        }
        Err(key)
    }

    pub fn find<Q: ?Sized + Eq + Hash>(&self, value: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
    {
        self.search(value).ok()
    }

    pub fn number(&mut self, value: T) -> usize {
        self.insert(value).0
    }

    /// The value's number, and whether it is new.
    pub fn insert(&mut self, value: T) -> (usize, bool) {
        match self.search(&value) {
            Ok(number) => (number, false),
            Err(key) => {
                self.numbers.insert(key, self.values.len());
                self.values.push(value);
                (self.values.len() - 1, true)
            }
        }
    }
}

#[test]
fn equal_hashes_stay_apart() {
    #[derive(PartialEq, Eq)]
    struct Colliding(u8);
    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }
    let mut interner = Interner::default();
    assert_eq!([7, 8, 7, 9, 8].map(|it| interner.number(Colliding(it))), [0, 1, 0, 2, 1]);
    assert_eq!(interner.find(&Colliding(1)), None);
}
