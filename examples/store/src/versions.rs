//! The versions that the ETags of products are made from.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

#[derive(Clone, Copy)]
pub struct Version {
    /// Random for each start, since the store forgets its data and counts its changes anew.
    run: u64,
    change: u64,
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:x}-{}", self.run, self.change)
    }
}

pub struct Versions {
    latest: Version,
    /// That of each product which has not changed since the whole list was replaced.
    replaced: Version,
    changed: HashMap<u32, Version>,
}

impl Default for Versions {
    fn default() -> Self {
        let first = Version { run: RandomState::new().hash_one(SystemTime::now()), change: 0 };
        Self { latest: first, replaced: first, changed: HashMap::new() }
    }
}

impl Versions {
    pub fn of_list(&self) -> Version {
        self.latest
    }

    pub fn of_product(&self, id: u32) -> Version {
        self.changed.get(&id).copied().unwrap_or(self.replaced)
    }

    pub fn change_product(&mut self, id: u32) -> Version {
        self.latest.change += 1;
        self.changed.insert(id, self.latest);
        self.latest
    }

    pub fn change_all(&mut self) -> Version {
        self.latest.change += 1;
        self.replaced = self.latest;
        self.changed.clear();
        self.latest
    }
}
