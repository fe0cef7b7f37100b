//! Lists in a codebook file, which take no more memory than their limit allows.

use std::fmt;

use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};

use crate::{Result, limits};

/// A list whose items are counted to its end, but kept only while the count is within `LIMIT`.
pub(crate) struct Capped<T, const LIMIT: usize> {
    kept: Vec<T>,
    count: usize,
}

/// An item of a [`Capped`] list.
pub(crate) trait Item {
    /// What it adds to the count.
    fn weight(&self) -> usize {
        1
    }
}

impl Item for u16 {}
impl Item for u32 {}
impl Item for i64 {}
impl Item for f64 {}
impl<T, const LIMIT: usize> Item for Capped<T, LIMIT> {}

impl<T, const LIMIT: usize> Capped<T, LIMIT> {
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// All the items, unless they are too many of the kind `name`.
    pub(crate) fn all(self, name: &'static str) -> Result<Vec<T>> {
        limits::check(name, self.count, LIMIT)?;
        Ok(self.kept)
    }
}

impl<'de, T: Deserialize<'de> + Item, const LIMIT: usize> Deserialize<'de> for Capped<T, LIMIT> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (kept, count) = (Vec::new(), 0);
        deserializer.deserialize_seq(Self { kept, count })
    }
}

impl<'de, T: Deserialize<'de> + Item, const LIMIT: usize> Visitor<'de> for Capped<T, LIMIT> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element::<T>()? {
            self.count += item.weight();
            if self.count <= LIMIT {
                self.kept.push(item);
            }
        }
        Ok(self)
    }
}
