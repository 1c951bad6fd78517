//! A map of bounded size.

use std::collections::BTreeMap;
use std::time::Duration;

/// Holds up to `MOST` entries. When it is full, the eighth that was heard longest ago is forgotten.
#[derive(Clone, Debug)]
pub(super) struct Table<K, V, const MOST: usize>(BTreeMap<K, (Duration, V)>);

impl<K, V, const MOST: usize> Default for Table<K, V, MOST> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Copy + Ord, V: Default, const MOST: usize> Table<K, V, MOST> {
    /// The entry of `key`, which was heard at `now`.
    pub fn touch(&mut self, key: K, now: Duration) -> &mut V {
        if self.0.len() >= MOST && !self.0.contains_key(&key) {
            let mut ages = Vec::from_iter(self.0.iter().map(|(&key, &(heard, _))| (heard, key)));
            let (oldest, ..) = ages.select_nth_unstable(MOST.div_ceil(8));
            oldest.iter().for_each(|(_, key)| drop(self.0.remove(key)));
        }
        let (heard, value) = self.0.entry(key).or_default();
        *heard = now;
        value
    }

    pub fn get(&self, key: K) -> Option<&V> {
        self.0.get(&key).map(|(_, value)| value)
    }

    pub fn remove(&mut self, key: K) {
        self.0.remove(&key);
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        self.0.iter().map(|(&key, (_, value))| (key, value))
    }

    pub fn retain(&mut self, mut keep: impl FnMut(K, &mut V) -> bool) {
        self.0.retain(|&key, (_, value)| keep(key, value));
    }
}
