//! The checks of `#[formatters]` and `#[negotiate]` on handlers.

use conneg_core::Fit;
use conneg_core::shape::Side;

use super::message::{self, Message, fail, verb};
use crate::list::{Ability, Table, Writers};

/// What a list makes of a handler's answer, or of its body.
#[derive(Clone, Copy)]
pub struct SideReport {
    pub(crate) side: Side,
    pub(crate) abilities: &'static [Ability],
    pub(crate) table: Table,
    pub(crate) flaws: Fit,
}

impl SideReport {
    const fn is_served(&self) -> bool {
        let mut position = 0;
        while position < self.abilities.len() && !self.table.offers.includes(position) {
            position += 1;
        }
        position < self.abilities.len()
    }

    const fn reason(&self, message: Message, position: usize) -> Message {
        message::reason(
            message,
            self.abilities[position],
            self.side,
            self.table.traits[position].requires,
        )
    }
}

/// Everything that is wrong with a handler.
#[derive(Clone, Copy)]
pub struct HandlerReport {
    pub(crate) answer: Option<SideReport>,
    pub(crate) body: Option<SideReport>,
    /// Whether the handler surely takes that body, and not just a wrapper that might.
    pub(crate) body_is_certain: bool,
}

/// The user's own words for what a [`HandlerReport`] is about.
pub struct Labels {
    /// The entries. Empty where the types' own lists apply.
    pub entries: &'static [&'static str],
    /// The return type.
    pub answer: &'static str,
    /// The body's type.
    pub body: &'static str,
    /// Whether the list is the handler's own, so that every entry must serve.
    pub is_own_list: bool,
}

impl HandlerReport {
    /// The report on a handler that writes a `T` itself, with the list `L`.
    #[must_use]
    pub const fn by_hand<T: ?Sized, L: Writers<T>>(mut self) -> Self {
        let (abilities, table) = (L::ABILITIES, L::TABLE);
        self.answer = Some(SideReport { side: Side::Written, abilities, table, flaws: Fit::YES });
        self
    }

    /// Fails if an entry of the handler's own list serves neither side.
    #[track_caller]
    pub const fn check_entry(&self, labels: &Labels, position: usize) {
        let (report, value) = match (&self.answer, &self.body) {
            _ if !self.is_idle(position) => return,
            (Some(answer), Some(body)) if matches!(answer.abilities[position], Ability::OneWay) => {
                (body, labels.body)
            }
            (Some(answer), _) => (answer, labels.answer),
            (None, Some(body)) => (body, labels.body),
            (None, None) => return,
        };
        let entry = labels.entries[position];
        let message =
            report.reason(message::cannot(Message::of(&[]), entry, report.side, value), position);
        fail(&message.and(&[
            ". If that is as it should be, take `",
            entry,
            "` off this handler's list",
        ]));
    }

    /// Fails if nothing is left to write the answer.
    #[track_caller]
    pub const fn check_answer(&self, labels: &Labels) {
        if let Some(answer) = &self.answer {
            self.check_side(answer, labels, labels.answer);
        }
    }

    /// Fails if nothing is left to read the body.
    #[track_caller]
    pub const fn check_body(&self, labels: &Labels) {
        if let (Some(body), true) = (&self.body, self.body_is_certain) {
            self.check_side(body, labels, labels.body);
        }
    }

    const fn is_idle(&self, position: usize) -> bool {
        let serves_answer =
            matches!(&self.answer, Some(side) if side.table.offers.includes(position));
        let serves_body = matches!(&self.body, Some(side) if side.table.offers.includes(position));
        // A type that lacks a derive is one mistake, reported at the type.
        !serves_answer && !serves_body && !lacks_derive(&self.answer) && !lacks_derive(&self.body)
    }

    #[track_caller]
    const fn check_side(&self, report: &SideReport, labels: &Labels, value: &str) {
        if let [flaw, ..] = report.flaws.misfits() {
            fail(&message::misfit(Message::of(&["serde cannot handle `", value, "`: "]), flaw));
        }
        if report.is_served() {
            return;
        }
        let verb = verb(report.side);
        if lacks_derive(&Some(*report)) {
            fail(&report.reason(Message::of(&["no formatter can ", verb, " `", value, "`: "]), 0));
        }
        let mut message = Message::of(&["no listed formatter can ", verb, " `", value, "`."]);
        let mut position = 0;
        while position < report.abilities.len() {
            if labels.is_own_list && self.is_idle(position) {
                return;
            }
            let entry = match labels.entries {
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
    while position < report.abilities.len()
        && !matches!(report.abilities[position], Ability::ByShape(_))
    {
        position += 1;
    }
    position == report.abilities.len()
        && matches!(report.abilities[0], Ability::Unimplemented)
        && report.table.traits[0].requires.is_none()
}

/// Fails if a handler's return type cannot be answered with.
#[track_caller]
pub const fn check_return(returned: &str, is_answer: bool, suits_framework: bool) {
    let advice = match (is_answer, suits_framework) {
        (_, true) => return,
        (false, _) => {
            "Add `#[derive(Serialize, Representable)]` to the value in it, or return the framework's own `Response`"
        }
        (true, _) => {
            "The error of a `Result` must be one that the framework can answer with, such as `conneg::Problem`. \
             A tuple is a status or headers and then the value; for several values, use a struct"
        }
    };
    fail(&Message::of(&["a handler cannot return `", returned, "`. ", advice]));
}
