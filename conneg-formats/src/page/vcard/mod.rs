//! `VCard`, and the trait through which a type supplies its card.

mod card;
mod property;

pub use card::Card;
use conneg_core::{
    Charset, Fit, Formatter, MediaType, Output, Representable, WriteError, WriteOnly, Writes,
};

use self::property::Version;
use crate::page::items;

/// vCard, for a type that implements [`ToVCard`] and for lists of it.
///
/// It writes version 3.0, or 4.0 for `text/vcard;version=4.0`.
///
/// ```
/// use conneg::formats::{Card, ToVCard, VCard};
///
/// #[derive(conneg::Representable)]
/// struct Guest(String);
///
/// impl ToVCard for Guest {
///     fn to_vcard(&self) -> Card {
///         Card::new(&self.0)
///     }
/// }
///
/// const _: () = assert!(conneg::can_write!(VCard, Vec<Guest>) && !conneg::can_write!(VCard, String));
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct VCard;

/// A type that [`VCard`] can write.
///
/// ```
/// use conneg::Formatter;
/// use conneg::formats::{Card, ToVCard, VCard};
///
/// #[derive(serde::Serialize, conneg::Representable)]
/// #[formatters(Json, VCard)]
/// struct Contact {
///     name: &'static str,
/// }
///
/// impl ToVCard for Contact {
///     fn to_vcard(&self) -> Card {
///         Card::new(self.name)
///     }
/// }
///
/// let card = conneg::write_with(&VCard::DEFAULT, &Contact { name: "Ann" })?;
/// assert!(card.starts_with(b"BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Ann\r\n"));
/// # Ok::<(), conneg::WriteError>(())
/// ```
pub trait ToVCard {
    /// The card for this value.
    fn to_vcard(&self) -> Card;
}

impl Formatter for VCard {
    type Sides = WriteOnly;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "vcard";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[
        MediaType::new("text/vcard"),
        MediaType::new("text/x-vcard"),
        MediaType::new("text/vcard; version=4.0"),
    ];
    const CHARSETS: &'static [Charset] = &[Charset::UTF_8];
    const FILE_EXTENSION: &'static str = "vcf";
    const REQUIRES: Option<&'static str> =
        Some("the type needs `impl conneg::formats::ToVCard`, whose one method returns its `Card`");
    const STREAMS: bool = true;
    const BROKEN_END: &'static str = "BEGIN:VCARD\r\nNOTE:the list broke off here";
}

impl<T: Representable<Item: ToVCard> + ?Sized> Writes<T> for VCard {
    const FIT: Fit = items::one_or_list(
        T::SHAPE.written(),
        "A vCard file is one card, or a plain list of cards",
    );

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        let is_fourth =
            output.media_type().parameter("version").is_some_and(|version| version == "4.0");
        let version = if is_fourth { Version::Four } else { Version::Three };
        value.for_each_item(&mut |item| item.to_vcard().write(version, output.buffer()));
        Ok(())
    }
}
