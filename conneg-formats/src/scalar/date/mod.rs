//! Dates and times as people and other programs write them.
//!
//! The field's own `Deserialize` always makes the value, from text in the one spelling that it
//! knows. `native` recognises text that has this spelling already. Other text is split into its
//! parts by `parse`, `order` finds which of them can be the day, and `reader` settles what is left
//! open, or says why it cannot, and writes the result in that spelling.

#[macro_use]
mod options;
mod calendar;
mod native;
mod order;
mod parse;
mod reader;

pub(crate) use self::calendar::Orders;
#[cfg(feature = "xlsx")]
pub(crate) use self::native::has_offset;
pub(crate) use self::native::is_native;
pub use self::options::DateOptions;
pub(crate) use self::order::{DateColumn, proven_orders};
pub(crate) use self::reader::{DateReader, unreadable, with_offset};
