//! What every format with rows and cells shares. [`Csv`](crate::Csv) is built on it.
//!
//! A format supplies only its syntax: [`Rows`] to take cells out of a body, and a [`RowWriter`]
//! to put them into one. This module does the rest.
//!
//! | Item | Does |
//! |---|---|
//! | [`fit`] | says at compile time whether a type is a table |
//! | [`write()`] | lays the type's fields out as columns, and turns records into cells |
//! | [`read`] | finds the header, reads numbers and dates as people write them, and turns rows into records |
//! | [`Reader`] | does the same for a table that arrives in parts |

// Where to start reading this folder:
//
// - Both ways, `columns` lays a record's shape out as columns.
// - Writing is `ser` alone.
// - Reading starts in `de`. `header` finds the header row, `preamble` checks the rows above it, and
//   `schema` keeps what is known of the table.
//   For each row, `alignment` checks its length `record` matches its cells to fields, and
//   `source` hands them to serde.
//   `number` and `order` settle a number or a date by the other rows, and `amount` and `digits`
//   take one number apart.

mod alignment;
mod amount;
mod cell;
mod columns;
pub(crate) mod csv;
mod de;
mod digits;
mod fit;
mod header;

mod number;
mod order;
mod preamble;
mod record;
mod rows;
mod schema;
mod ser;
mod source;
#[cfg(feature = "xlsx")]
pub(crate) mod xlsx;

#[cfg(feature = "xlsx")]
pub(crate) use self::amount::{currency_of, is_currency, other_currency};
pub use self::cell::{Cell, CellKind};
pub(crate) use self::cell::{PADDING, looks_like_formula};
pub use self::de::{Reader, read};
#[cfg(feature = "xlsx")]
pub(crate) use self::de::{check_header, has_header};
pub use self::fit::fit;
pub(crate) use self::rows::DELIMITERS;
pub use self::rows::{ReadOptions, Rows};
pub(crate) use self::ser::write_value;
pub use self::ser::{RowWriter, write};
pub use crate::scalar::date::DateOptions;
