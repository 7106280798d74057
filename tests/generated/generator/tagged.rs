//! The same checks on enums that are hard to read from JSON, and that a seed seldom makes up.

use generated::prelude::*;
use generated::{Erased, Traits, check};

/// With its tag last, `value` is met before it is known to be an integer, a float or a decimal.
/// The decimal keeps a reader from leaving the number to serde, which would round it.
#[derive(Debug, Serialize, Deserialize, Representable)]
#[serde(tag = "type", content = "value")]
enum Adjacent {
    Count(u64),
    Mass(f64),
    Price(Decimal),
}

#[derive(Debug, Serialize, Deserialize, Representable)]
#[serde(tag = "type")]
enum Internal {
    Count { value: u64 },
    Mass { value: f64 },
    Price { value: Decimal },
}

/// serde_json also reads `{"Mass":[1.5]}`.
#[derive(Debug, Serialize, Deserialize, Representable)]
enum External {
    Count { value: u64 },
    Mass { value: f64 },
    Price { value: Decimal },
}

impl Sample for Adjacent {
    fn sample(source: &mut Source) -> Self {
        match source.variant(3) {
            0 => Self::Count(any(source)),
            1 => Self::Mass(any(source)),
            _ => Self::Price(any(source)),
        }
    }
}

impl Sample for Internal {
    fn sample(source: &mut Source) -> Self {
        match any(source) {
            Adjacent::Count(value) => Self::Count { value },
            Adjacent::Mass(value) => Self::Mass { value },
            Adjacent::Price(value) => Self::Price { value },
        }
    }
}

impl Sample for External {
    fn sample(source: &mut Source) -> Self {
        match any(source) {
            Adjacent::Count(value) => Self::Count { value },
            Adjacent::Mass(value) => Self::Mass { value },
            Adjacent::Price(value) => Self::Price { value },
        }
    }
}

#[test]
fn variants_that_differ_in_a_kind_of_number() {
    let reports = [
        check::<Erased<Adjacent>>("Adjacent", Traits::default()),
        check::<Erased<Internal>>("Internal", Traits::default()),
        check::<Erased<External>>("External", Traits::default()),
    ];
    let mut failures = Vec::new();
    for report in reports {
        let has_json = report.trips.contains_key("JSON");
        assert!(!has_json || report.json_documents > 0, "serde_json reads no rewritten document");
        for failure in report.failures {
            failures.push(format!("== {}: {}\n{}", report.name, failure.kind, failure.story));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
