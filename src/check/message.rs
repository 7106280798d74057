//! The wording that the compile errors share.

use conneg_core::__private::ConstText;
use conneg_core::Misfit;
use conneg_core::shape::Side;

use crate::list::Ability;

pub(crate) type Message = ConstText<1024>;

#[track_caller]
pub(super) const fn fail(message: &Message) -> ! {
    panic!("{}", message.as_str())
}

pub(super) const fn verb(side: Side) -> &'static str {
    match side {
        Side::Written => "write",
        Side::Read => "read",
    }
}

/// "`Csv` cannot write `Order`: "
pub(super) const fn cannot(message: Message, formatter: &str, side: Side, value: &str) -> Message {
    message.and(&["`", formatter, "` cannot ", verb(side), " `", value, "`: "])
}

/// "field `lines` is a list. A cell holds one value"
pub(super) const fn misfit(message: Message, misfit: &Misfit) -> Message {
    let message = match (misfit.field(), misfit.inner_field()) {
        (Some(field), Some(inner)) => {
            message.and(&["field `", inner, "` within `", field, "` is "])
        }
        (Some(field), None) => message.and(&["field `", field, "` is "]),
        _ => message.and(&["it is "]),
    };
    message.and(&[misfit.found(), ". ", misfit.advice()])
}

/// Why an entry that does not fit does not.
pub(crate) const fn reason(
    message: Message,
    ability: Ability,
    side: Side,
    requires: Option<&str>,
) -> Message {
    match (ability, side, requires) {
        (Ability::ByShape(fit), ..) => match fit.misfits() {
            [first, ..] => misfit(message, first),
            [] => message.and(&["it does not stream"]),
        },
        (Ability::OneWay, Side::Written, _) => message.and(&["it only reads"]),
        (Ability::OneWay, Side::Read, _) => message.and(&["it only writes"]),
        (Ability::Unimplemented, _, Some(requires)) => message.and(&[requires]),
        (Ability::Unimplemented, _, None) => message.and(&["the type ", needs(side)]),
    }
}

pub(super) const fn needs(side: Side) -> &'static str {
    match side {
        Side::Written => "needs `#[derive(Serialize, Representable)]`",
        Side::Read => "needs `#[derive(Deserialize, Representable)]`, and no borrowed fields",
    }
}
