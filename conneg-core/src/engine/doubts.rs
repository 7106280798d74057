//! Tells when a first pass over JSON, MessagePack or CBOR has succeeded but may be wrong.
//!
//! For a flattened field or a tagged enum, serde first reads values with no type in mind and sets
//! them aside. By then a decimal has gone through an `f64`, or a timestamp is no longer one. A
//! reader notes such values in [`Doubts`], and reads again with a guide if the type could mind.

use std::ptr;

use crate::shape::{Field, Kind, Layout, Scalar, Side, Tagging};

/// What a plain pass gave to visitors that asked for any value, without knowing its type.
#[derive(Clone, Copy, Default)]
pub struct Doubts {
    /// A number that a decimal would round, or an integer refuse.
    pub number: bool,
    /// Something that could be a date, a UUID or an address, but not as text.
    pub compact: bool,
}

/// How serde treats a value that it sets aside, to read it later.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Buffering {
    None,
    /// It reports an error.
    Strict,
    /// It tries the next variant.
    Untagged,
    /// It makes a flattened `Option` `None`.
    Optional,
}

impl Doubts {
    pub(super) fn or(self, other: Self) -> Self {
        Self { number: self.number | other.number, compact: self.compact | other.compact }
    }

    /// Whether a value of this layout may have been read wrongly, with no error to show it.
    #[inline]
    pub(super) fn matter(self, layout: &'static Layout) -> bool {
        (self.number || self.compact) && self.find_in(layout)
    }

    /// Looks through the layout for a scalar that these doubts concern.
    #[cold]
    fn find_in(self, layout: &'static Layout) -> bool {
        let (mut seen, mut pending) = (Vec::new(), vec![(layout, Buffering::None)]);
        while let Some((layout, buffering)) = pending.pop() {
            let at_least = |inner| if inner > buffering { inner } else { buffering };
            let of_field = |field: &Field| {
                let layout = field.shape().read();
                match (field.is_flattened(), layout.kind()) {
                    (true, Kind::Option(_)) => (layout, Buffering::Optional),
                    (true, _) => (layout, at_least(Buffering::Strict)),
                    (false, _) => (layout, buffering),
                }
            };
            let matters = match layout.kind() {
                Kind::Scalar(Scalar::Decimal) => self.number || buffering >= Buffering::Untagged,
                Kind::Scalar(Scalar::Integer { .. }) => {
                    self.number && buffering == Buffering::Optional
                }
                Kind::Scalar(Scalar::Token) => self.compact && buffering >= Buffering::Untagged,
                _ => false,
            };
            if matters {
                return true;
            } else if layout.is_scalar() || seen.contains(&(ptr::from_ref(layout), buffering)) {
                continue;
            }
            seen.push((layout, buffering));
            match layout.kind() {
                Kind::Option(inner) | Kind::List(inner) => pending.push((inner.read(), buffering)),
                Kind::Map(key, value) => {
                    pending.extend([key, value].map(|part| (part.read(), buffering)))
                }
                Kind::Tuple(fields) => pending.extend(fields.iter().map(of_field)),
                Kind::Record(record) => pending.extend(record.fields().iter().map(of_field)),
                Kind::Enum(choices) => {
                    let buffering = at_least(match choices.tagging() {
                        Tagging::External => Buffering::None,
                        Tagging::Untagged => Buffering::Untagged,
                        _ => Buffering::Strict,
                    });
                    let layouts =
                        choices.variants().iter().map(|variant| variant.layout(Side::Read));
                    pending.extend(layouts.map(|layout| (layout, buffering)));
                }
                _ => {}
            }
        }
        false
    }
}
