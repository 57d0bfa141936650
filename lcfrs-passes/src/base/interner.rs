//! A number for each distinct value.

/// Numbers values in the order in which they are first seen.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    numbers: std::collections::HashMap<T, usize>,
    pub values: Vec<T>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { numbers: Default::default(), values: Vec::new() }
    }
}

impl<T: Clone + Eq + std::hash::Hash> Interner<T> {
    pub fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }

    /// The value's number, and whether it is new.
    pub fn insert(&mut self, value: T) -> (usize, bool) {
        let known = self.values.len();
        let number = self.number(value);
        (number, number == known)
    }
}
