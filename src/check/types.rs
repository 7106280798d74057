//! The checks of `#[derive(Representable)]`.

use conneg_core::__private::{Unlisted, is_same};
use conneg_core::shape::{Field, Layout, Shape, Side};
use conneg_core::{Fit, Misfit, Representable};

use super::message::{self, Message, fail};
use crate::list::Ability;

/// What one listed formatter makes of a type.
pub struct Verdict {
    /// The entry as the user spelled it.
    pub label: &'static str,
    /// What the formatter needs beyond serde's traits.
    pub requires: Option<&'static str>,
    /// Whether it writes the type.
    pub writes: Ability,
    /// Whether it reads the type.
    pub reads: Ability,
}

impl Verdict {
    /// Writing counts where the type can be written. A formatter that then cannot read it is
    /// passed over for bodies.
    const fn decisive(&self) -> (Side, Ability) {
        match (self.writes, self.reads) {
            (Ability::OneWay, reads) | (Ability::Unimplemented, reads @ Ability::ByShape(_)) => {
                (Side::Read, reads)
            }
            (writes, _) => (Side::Written, writes),
        }
    }

    const fn misfits(&self) -> &'static [Misfit] {
        match self.decisive().1 {
            Ability::ByShape(fit) => fit.misfits(),
            _ => &[],
        }
    }

    const fn lacks_serde(&self) -> bool {
        self.requires.is_none() && matches!(self.decisive().1, Ability::Unimplemented)
    }
}

/// Everything that is wrong with a type.
pub struct TypeReport {
    name: &'static str,
    /// The fields that have a check of their own. `None` for a type that stands for another,
    /// whose misfits name that type's fields.
    checked_fields: Option<&'static [&'static str]>,
    flaws: Fit,
    verdicts: &'static [Verdict],
    all_fit: bool,
    /// For a generic type, the report with other arguments. Only what is wrong in both counts.
    second: Option<&'static Self>,
}

impl TypeReport {
    /// The report on a type that nothing can be wrong with.
    pub const CLEAN: &'static Self = &Self::new("", None, <()>::SHAPE, &[]);

    /// The report on a type of this shape.
    pub const fn new(
        name: &'static str,
        checked_fields: Option<&'static [&'static str]>,
        shape: &Shape,
        verdicts: &'static [Verdict],
    ) -> Self {
        let owns_fields = checked_fields.is_some();
        let mut flaws = flaws(shape.written(), owns_fields, Side::Written);
        if shape.is_sided() && flaws.is_yes() {
            flaws = self::flaws(shape.read(), owns_fields, Side::Read);
        }
        let mut rest = verdicts;
        while let [verdict, later @ ..] = rest
            && verdict.decisive().1.fits()
        {
            rest = later;
        }
        Self { name, checked_fields, flaws, verdicts, all_fit: rest.is_empty(), second: None }
    }

    /// Keeps only what is also wrong in `second`.
    #[must_use]
    pub const fn agreeing_with(mut self, second: &'static Self) -> Self {
        self.second = Some(second);
        self
    }

    /// Whether the type's list surely has a compile error of its own.
    pub(crate) const fn is_refused(&self) -> bool {
        !self.all_fit && self.second.is_none()
    }

    /// Fails if the field is to blame for anything. A type that stands for another passes `""`.
    #[track_caller]
    pub const fn check_field(&self, label: &str) {
        if self.all_fit && self.flaws.is_yes() {
            return;
        }
        let second = self.second_or_self();
        if let Some(flaw) = self.blaming(self.flaws.misfits(), label)
            && self.blaming(second.flaws.misfits(), label).is_some()
        {
            fail(&message::misfit(Message::of(&["serde cannot handle `", self.name, "`: "]), flaw));
        }
        let mut position = 0;
        while self.checked_fields.is_some() && position < self.verdicts.len() {
            let verdict = &self.verdicts[position];
            if let Some(misfit) = self.blaming(verdict.misfits(), label)
                && self.blaming(second.verdicts[position].misfits(), label).is_some()
            {
                let side = verdict.decisive().0;
                let message = message::cannot(Message::of(&[]), verdict.label, side, self.name);
                let other_way = [". Or leave `", verdict.label, "` out of the type's list"];
                fail(&message::misfit(message, misfit).and(&other_way));
            }
            position += 1;
        }
    }

    /// Fails if the entry does not fit, and no field's check says so.
    #[track_caller]
    pub const fn check_entry(&self, position: usize) {
        if self.all_fit
            || !self.blames_entry(position)
            || !self.second_or_self().blames_entry(position)
        {
            return;
        }
        let verdict = &self.verdicts[position];
        let (&Verdict { label, requires, .. }, (side, ability)) = (verdict, verdict.decisive());
        let message = message::cannot(Message::of(&[]), label, side, self.name);
        let message = message::reason(message, ability, side, requires);
        if verdict.lacks_serde() {
            fail(&message);
        }
        fail(&message.and(&[". Or leave `", label, "` out of the type's list"]));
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
            return !self.has_check(first.field());
        }
        // A type with neither of serde's derives has one mistake, however long its list.
        let mut earlier = self.verdicts.split_at(position).0;
        while let [other, later @ ..] = earlier
            && !(other.lacks_serde() && verdict.lacks_serde())
        {
            earlier = later;
        }
        // A generic type may have the traits for other arguments than the samples.
        !verdict.decisive().1.fits() && earlier.is_empty() && self.second.is_none()
    }

    const fn has_check(&self, field: Option<&str>) -> bool {
        let (Some(mut checked), Some(field)) = (self.checked_fields, field) else { return false };
        while let [label, later @ ..] = checked
            && !is_same(label, field)
        {
            checked = later;
        }
        !checked.is_empty()
    }

    const fn blaming<'m>(&self, mut misfits: &'m [Misfit], label: &str) -> Option<&'m Misfit> {
        while let [misfit, later @ ..] = misfits {
            if self.checked_fields.is_none()
                || matches!(misfit.field(), Some(field) if is_same(field, label))
            {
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

/// Stands in for a generic type's arguments, as a flat record. The other stand-in is `u32`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sample;

#[diagnostic::do_not_recommend]
impl Representable for Sample {
    type Item = Self;
    type List = Unlisted;
    const SHAPE: &'static Shape = &Shape::record("Sample", &[Field::of::<u32>("sample", "sample")]);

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
