//! The checks of `#[formatters]` and `#[negotiate]` on handlers.

use conneg_core::Fit;
use conneg_core::shape::Side;

use super::Check;
use super::message::{self, Message, fail, verb};
use crate::list::{Ability, Table, Writers};

/// What a list makes of a handler's response, or of its body.
#[derive(Clone, Copy)]
pub struct SideReport {
    pub(crate) side: Side,
    pub(crate) table: Table,
    pub(crate) flaws: Fit,
}

impl SideReport {
    const fn reason(&self, message: Message, position: usize) -> Message {
        message::reason(
            message,
            self.table.abilities[position],
            self.side,
            self.table.info[position].requires,
        )
    }
}

/// Everything that is wrong with a handler.
#[derive(Clone, Copy)]
pub struct HandlerReport {
    pub(crate) response: Option<SideReport>,
    pub(crate) body: Option<SideReport>,
    /// Whether the handler surely takes that body, and not just a wrapper that might.
    pub(crate) body_is_certain: bool,
}

/// A handler's report, with what only the handler's own code can find out.
pub struct Findings {
    /// What its lists make of its types.
    pub report: HandlerReport,
    /// The entries as the user spelled them. Empty where the types' own lists apply.
    pub entries: &'static [&'static str],
    /// Whether the list is the handler's own, so that every entry must serve.
    pub is_own_list: bool,
    /// The return type.
    pub response: Subject,
    /// The body's type.
    pub body: Subject,
    /// Whether `Content` can hold the body's type.
    pub is_extractable: bool,
}

/// A type in a handler's signature.
pub struct Subject {
    /// As the user spelled it.
    pub label: &'static str,
    /// A type within it that lacks a derive, or `""`.
    pub culprit: &'static str,
    /// Whether its own list has a compile error, which the handler should not repeat.
    pub is_refused: bool,
}

impl Subject {
    /// The body of a handler that takes none.
    pub const NONE: Self = Self { label: "", culprit: "", is_refused: false };
}

impl HandlerReport {
    /// The report on a handler that writes a `T` itself, with the list `L`.
    #[must_use]
    pub const fn by_hand<T: ?Sized, L: Writers<T>>(mut self) -> Self {
        self.response = Some(SideReport { side: Side::Written, table: L::TABLE, flaws: Fit::YES });
        self
    }

    const fn is_idle(&self, position: usize) -> bool {
        let serves_response =
            matches!(&self.response, Some(side) if side.table.offers.includes(position));
        let serves_body = matches!(&self.body, Some(side) if side.table.offers.includes(position));
        // A type that lacks a derive is one mistake, reported at the type.
        !serves_response
            && !serves_body
            && !lacks_derive(&self.response)
            && !lacks_derive(&self.body)
    }
}

impl Findings {
    /// Fails if an entry of the handler's own list serves neither side.
    #[track_caller]
    pub const fn check_entry(&self, position: usize) {
        let (report, value) = match (&self.report.response, &self.report.body) {
            _ if !self.report.is_idle(position) => return,
            (Some(response), Some(body))
                if matches!(response.table.abilities[position], Ability::OneWay) =>
            {
                (body, &self.body)
            }
            (Some(response), _) => (response, &self.response),
            (None, Some(body)) => (body, &self.body),
            (None, None) => return,
        };
        let entry = self.entries[position];
        let message = message::cannot(Message::of(&[]), entry, report.side, value.label);
        let has_other_fix = !report.table.abilities[position].fits()
            && !matches!(report.table.abilities[position], Ability::OneWay);
        let leave = if has_other_fix { ". Or leave `" } else { ". Leave `" };
        fail(&report.reason(message, position).and(&[
            leave,
            entry,
            "` out of this handler's list",
        ]));
    }

    /// Fails if nothing is left to write the response.
    #[track_caller]
    pub const fn check_response(&self) {
        if let Some(response) = &self.report.response {
            self.check_side(response, &self.response);
        }
    }

    /// Fails if nothing is left to read the body.
    #[track_caller]
    pub const fn check_body(&self) {
        if !self.is_extractable && !self.body.is_refused {
            let message = Message::of(&["no formatter can read `", self.body.label, "`: "]);
            fail(&needs_derive(message, self.body.culprit, Side::Read));
        }
        if let (Some(body), true) = (&self.report.body, self.report.body_is_certain) {
            self.check_side(body, &self.body);
        }
    }

    #[track_caller]
    const fn check_side(&self, report: &SideReport, subject: &Subject) {
        let value = subject.label;
        if let [flaw, ..] = report.flaws.misfits() {
            fail(&message::misfit(Message::of(&["serde cannot handle `", value, "`: "]), flaw));
        }
        if !report.table.is_empty() || subject.is_refused {
            return;
        }
        let verb = verb(report.side);
        if lacks_derive(&Some(*report)) {
            let message = Message::of(&["no formatter can ", verb, " `", value, "`: "]);
            fail(&needs_derive(message, subject.culprit, report.side));
        }
        let mut message = Message::of(&["no listed formatter can ", verb, " `", value, "`."]);
        let mut position = 0;
        while position < report.table.abilities.len() {
            if self.is_own_list && self.report.is_idle(position) {
                return;
            }
            let entry = match self.entries {
                [] => report.table.offers.entries()[position].name(),
                entries => entries[position],
            };
            message = report.reason(message.and(&[" `", entry, "`: "]), position).and(&["."]);
            position += 1;
        }
        fail(&message.and(&[" Add one that can, such as `Json`, to the list"]));
    }
}

const fn lacks_derive(report: &Option<SideReport>) -> bool {
    let Some(report) = report else { return false };
    let mut position = 0;
    while position < report.table.abilities.len()
        && !matches!(report.table.abilities[position], Ability::ByShape(_))
    {
        position += 1;
    }
    position == report.table.abilities.len()
        && matches!(report.table.abilities[0], Ability::Unimplemented)
        && report.table.info[0].requires.is_none()
}

/// "`Login` needs `#[derive(…)]`"
const fn needs_derive(message: Message, culprit: &str, side: Side) -> Message {
    match culprit.is_empty() {
        true => message.and(&["the type ", message::needs(side)]),
        false => message.and(&["`", culprit, "` ", message::needs(side)]),
    }
}

impl Check {
    /// The first of these labels whose type does not have its derives, or `""`.
    pub const fn first_lacking(mut parts: &[(bool, &'static str)]) -> &'static str {
        while let [(true, _), later @ ..] = parts {
            parts = later;
        }
        if let [(_, label), ..] = parts { label } else { "" }
    }

    /// Fails if a handler's return type cannot become a response.
    #[track_caller]
    pub const fn return_type(
        returned: &str,
        culprit: &str,
        is_negotiable: bool,
        suits_framework: bool,
    ) {
        let advice = match (is_negotiable, returned.as_bytes()) {
            _ if suits_framework => return,
            (false, _) if !culprit.is_empty() => {
                let message = Message::of(&["a handler cannot return `", returned, "`: "]);
                fail(&needs_derive(message, culprit, Side::Written))
            }
            (false, _) => {
                "Add `#[derive(Serialize, Representable)]` to the value in it, or return the framework's own `Response`"
            }
            (true, [b'(', ..]) => {
                "A tuple is a status or headers and then the value. For several values, use a struct"
            }
            (true, _) => {
                "The error of a `Result` must be one that the framework can respond with, such as `conneg::Problem`; \
                 and only a status or headers can stand before the value in a tuple"
            }
        };
        fail(&Message::of(&["a handler cannot return `", returned, "`. ", advice]));
    }
}
