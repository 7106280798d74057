//! What reading a workbook may take: its own cap on unpacked bytes, and its share of the memory
//! that all workbooks have together.

use std::sync::Arc;

use conneg_core::__private::Job;
use conneg_core::{ReadError, ReadErrorKind};

/// The memory that one unpacked byte takes at most: as XML, as a cell, and in a record.
const MEMORY_PER_BYTE: usize = 3;

/// Memory is reserved for this many unpacked bytes at a time.
const STEP_BYTES: usize = 256 * 1024;

pub(super) struct Budget {
    limit: usize,
    /// How many more bytes the workbook may unpack to.
    pub left: usize,
    /// How many unpacked bytes memory is reserved for.
    covered: usize,
    memory_budget: usize,
    job: Option<Arc<Job>>,
}

impl Budget {
    pub fn new(limit: usize, memory_budget: usize) -> Self {
        Self { limit, left: limit, covered: 0, memory_budget, job: Job::current() }
    }

    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<(), ReadError> {
        self.make_room(bytes)?;
        self.left -= bytes;
        Ok(())
    }

    /// Fails unless `bytes` more could be spent.
    #[inline]
    pub fn make_room(&mut self, bytes: usize) -> Result<(), ReadError> {
        let left = self.left.checked_sub(bytes).ok_or_else(|| self.exceeded())?;
        if self.limit - left > self.covered { self.cover(self.limit - left) } else { Ok(()) }
    }

    #[cold]
    fn cover(&mut self, bytes: usize) -> Result<(), ReadError> {
        self.covered = bytes.next_multiple_of(STEP_BYTES).min(self.limit);
        let memory = self.covered.saturating_mul(MEMORY_PER_BYTE);
        if self.job.as_ref().is_none_or(|job| job.reserve(memory, self.memory_budget)) {
            return Ok(());
        }
        let message = "other workbooks take all the memory that is set aside; send this one again";
        Err(ReadError::new(ReadErrorKind::Unavailable, message))
    }

    #[cold]
    fn exceeded(&self) -> ReadError {
        let message =
            format!("the workbook unpacks to more than the limit of {} bytes", self.limit);
        ReadError::new(ReadErrorKind::TooLarge, message)
    }
}
