//! The checks of `#[derive(Representable)]`.

use conneg_core::__private::Unlisted;
use conneg_core::shape::{Field, Kind, Layout, Record, Shape, Side};
use conneg_core::{Fit, Misfit, Representable};

use super::message::{self, Message, fail};
use crate::list::{Ability, Traits};

/// What one listed formatter makes of a type.
pub struct Verdict {
    label: &'static str,
    requires: Option<&'static str>,
    /// The side that counts, and the formatter's ability there.
    side: Side,
    ability: Ability,
}

impl Verdict {
    /// Writing counts where the type can be written. A formatter that then cannot read it is
    /// passed over for bodies.
    pub const fn new(
        label: &'static str,
        traits: &Traits,
        writes: Ability,
        reads: Ability,
    ) -> Self {
        let (side, ability) = match (writes, reads) {
            (Ability::OneWay, _) | (Ability::Unimplemented, Ability::ByShape(_)) => {
                (Side::Read, reads)
            }
            _ => (Side::Written, writes),
        };
        Self { label, requires: traits.requires, side, ability }
    }

    const fn misfits(&self) -> &'static [Misfit] {
        match self.ability {
            Ability::ByShape(fit) => fit.misfits(),
            _ => &[],
        }
    }
}

/// Everything that is wrong with a type.
pub struct TypeReport {
    name: &'static str,
    /// Whether misfits name this type's fields, and not those of a type that it stands for.
    owns_fields: bool,
    flaws: Fit,
    verdicts: &'static [Verdict],
    is_clean: bool,
    /// For a generic type, the report with other arguments. Only what is wrong in both counts.
    second: Option<&'static Self>,
}

impl TypeReport {
    /// The report on a type of this shape.
    pub const fn new(
        name: &'static str,
        owns_fields: bool,
        shape: &Shape,
        verdicts: &'static [Verdict],
    ) -> Self {
        let mut flaws = flaws(shape.written(), owns_fields, Side::Written);
        if flaws.is_yes() && shape.is_sided() {
            flaws = self::flaws(shape.read(), owns_fields, Side::Read);
        }
        let mut is_clean = flaws.is_yes();
        let mut rest = verdicts;
        while let [verdict, later @ ..] = rest {
            is_clean &= verdict.ability.fits();
            rest = later;
        }
        Self { name, owns_fields, flaws, verdicts, is_clean, second: None }
    }

    /// Keeps only what is also wrong in `second`.
    #[must_use]
    pub const fn agreeing_with(mut self, second: &'static Self) -> Self {
        self.second = Some(second);
        self
    }

    /// Fails if the field is to blame for anything. A type that stands for another passes `""`.
    #[track_caller]
    pub const fn check_field(&self, label: &str) {
        if self.is_clean {
            return;
        }
        let second = self.second_or_self();
        if let Some(flaw) = self.blaming(self.flaws.misfits(), label)
            && self.blaming(second.flaws.misfits(), label).is_some()
        {
            fail(&message::misfit(Message::of(&["serde cannot handle `", self.name, "`: "]), flaw));
        }
        let mut position = 0;
        while self.owns_fields && position < self.verdicts.len() {
            let verdict = &self.verdicts[position];
            if let Some(misfit) = self.blaming(verdict.misfits(), label)
                && self.blaming(second.verdicts[position].misfits(), label).is_some()
            {
                let message =
                    message::cannot(Message::of(&[]), verdict.label, verdict.side, self.name);
                let other_way = [". Or take `", verdict.label, "` off the list"];
                fail(&message::misfit(message, misfit).and(&other_way));
            }
            position += 1;
        }
    }

    /// Fails if the entry does not fit, and no field is to blame.
    #[track_caller]
    pub const fn check_entry(&self, position: usize) {
        if self.is_clean
            || !self.blames_entry(position)
            || !self.second_or_self().blames_entry(position)
        {
            return;
        }
        let Verdict { label, requires, side, ability } = self.verdicts[position];
        let message = message::cannot(Message::of(&[]), label, side, self.name);
        fail(&message::reason(message, ability, side, requires));
    }

    const fn second_or_self(&self) -> &Self {
        match self.second {
            Some(second) => second,
            None => self,
        }
    }

    const fn blames_entry(&self, position: usize) -> bool {
        let verdict = &self.verdicts[position];
        if let [first, ..] = verdict.misfits() {
            return !self.owns_fields || first.field().is_none();
        }
        // A type with neither of serde's derives has one mistake, however long its list. A
        // generic one may have the traits for other arguments than the samples.
        let is_repeat =
            position > 0 && verdict.requires.is_none() && !self.verdicts[0].ability.fits();
        !verdict.ability.fits() && !is_repeat && self.second.is_none()
    }

    const fn blaming<'m>(&self, mut misfits: &'m [Misfit], label: &str) -> Option<&'m Misfit> {
        while let [misfit, later @ ..] = misfits {
            if !self.owns_fields || matches!(misfit.field(), Some(field) if is_same(field, label)) {
                return Some(misfit);
            }
            misfits = later;
        }
        None
    }
}

const fn flaws(layout: &Layout, owns_fields: bool, side: Side) -> Fit {
    if owns_fields { layout.own_flaws(side) } else { layout.flaws(side) }
}

const fn is_same(one: &str, other: &str) -> bool {
    let (mut one, mut other) = (one.as_bytes(), other.as_bytes());
    while let ([a, one_rest @ ..], [b, other_rest @ ..]) = (one, other)
        && *a == *b
    {
        (one, other) = (one_rest, other_rest);
    }
    one.is_empty() && other.is_empty()
}

/// Stands in for a generic type's arguments, as a flat record. The other stand-in is `u32`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sample;

impl Representable for Sample {
    type Item = Self;
    type List = Unlisted;
    const SHAPE: &'static Shape =
        &Shape::new(Layout::new(Kind::Record(Record::new(&[Field::of::<u32>(
            "sample", "sample",
        )]))));

    fn for_each_item(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
    }
}

impl serde::Serialize for Sample {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_unit()
    }
}

impl<'de> serde::Deserialize<'de> for Sample {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <()>::deserialize(deserializer).map(|()| Self)
    }
}
