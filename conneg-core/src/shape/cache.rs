//! Keeps what is worked out from a part of a shape, so that a process does that once.

use std::mem::ManuallyDrop;
use std::sync::OnceLock;

/// How many bits of a key's hash choose among the branches at each level.
const BITS: u32 = 3;

/// A value for each layout, variant or other constant, found by that constant's address.
///
/// It is a hash trie that only grows, so a lookup takes no lock and writes nothing. A program has
/// only so many types, and nothing is ever dropped from it.
pub struct ShapeCache<T>([OnceLock<ManuallyDrop<Box<Entry<T>>>>; 1 << BITS]);

struct Entry<T> {
    address: usize,
    value: OnceLock<T>,
    /// The later keys whose hashes start as this one's does.
    below: ShapeCache<T>,
}

impl<T> ShapeCache<T> {
    /// An empty cache.
    pub const fn new() -> Self {
        Self([const { OnceLock::new() }; 1 << BITS])
    }

    /// What `make` gave for `key` the first time. `make` may ask this cache for other keys.
    #[inline]
    pub fn get<K>(&self, key: &'static K, make: impl FnOnce() -> T) -> &T {
        self.entry(std::ptr::from_ref(key).addr()).value.get_or_init(make)
    }

    fn entry(&self, address: usize) -> &Entry<T> {
        let new = || {
            ManuallyDrop::new(Box::new(Entry {
                address,
                value: OnceLock::new(),
                below: Self::new(),
            }))
        };
        // Fibonacci hashing, whose highest bits are the best.
        let (mut level, mut hash) = (self, (address as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        loop {
            let entry = level.0[(hash >> (u64::BITS - BITS)) as usize].get_or_init(new);
            if entry.address == address {
                return entry;
            }
            (level, hash) = (&entry.below, hash << BITS);
        }
    }
}

impl<T> Default for ShapeCache<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::ShapeCache;

    #[test]
    fn threads_share_one_value_for_each_key() {
        static KEYS: [u8; 500] = [0; 500];
        let cache = ShapeCache::new();
        let fill = || KEYS.iter().zip(0..).for_each(|(key, at)| _ = cache.get(key, || at));
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(fill)));
        assert!(KEYS.iter().map(|key| *cache.get(key, || -1)).eq(0..500));
    }
}
