//! What generated programs link to: values for any type, and the round trips that they must survive.

mod check;
mod codec;
mod converted;
mod erased;
mod excuses;
mod form;
mod hints;
mod json;
mod keys;
mod losses;
mod random;
mod report;
mod sample;
mod shown;
mod trip;

pub use self::check::{Traits, check, check_standard_types};
pub use self::erased::Erased;
pub use self::excuses::Excuse;
pub use self::losses::Loss;
pub use self::random::Random;
pub use self::report::{Failure, Report, Trips, WITHOUT_HINTS};

/// Every name that a generated type uses.
pub mod prelude {
    pub use std::collections::{BTreeMap, BTreeSet};
    pub use std::net::IpAddr;
    pub use std::time::Duration;

    pub use bytes::Bytes;
    pub use chrono::{DateTime, NaiveDate, Utc};
    pub use conneg::Representable;
    pub use rust_decimal::Decimal;
    pub use serde::{self, Deserialize, Serialize};
    pub use serde_json::Value;
    pub use serde_with::base64::Base64;
    pub use serde_with::formats::CommaSeparator;
    pub use serde_with::hex::Hex;
    pub use serde_with::{
        self, As, BoolFromInt, DefaultOnError, DefaultOnNull, DisplayFromStr, DurationSeconds,
        NoneAsEmptyString, OneOrMany, PickFirst, Same, Seq, StringWithSeparator,
    };
    pub use uuid::Uuid;

    pub use crate::converted::{Level, ViaMap, ViaText, ViaValue, display, parse};
    pub use crate::sample::{Sample, Source, any, is_usual, unkept, usual};
}
