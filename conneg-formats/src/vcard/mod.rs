mod card;

pub use card::Card;
use conneg_core::shape::{Kind, Layout};
use conneg_core::{
    Charset, Fit, Formatter, MediaType, Output, Representable, WriteError, WriteOnly, Writes,
};

/// vCard, for a type that implements [`ToVCard`] and for lists of it.
///
/// It writes version 3.0, or 4.0 for `text/vcard;version=4.0`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct VCard;

/// A type that [`VCard`] can write.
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
}

impl<T: Representable<Item: ToVCard> + ?Sized> Writes<T> for VCard {
    const FIT: Fit = fit(T::SHAPE.written());

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        let is_fourth =
            output.media_type().parameter("version").is_some_and(|version| version == "4.0");
        let version = if is_fourth { "4.0" } else { "3.0" };
        value.for_each_item(&mut |item| item.to_vcard().write(version, output.buffer()));
        Ok(())
    }
}

const fn fit(layout: &Layout) -> Fit {
    let item = match layout.kind() {
        Kind::List(item) => item.written(),
        _ => layout,
    };
    match item.kind() {
        Kind::List(_) | Kind::Option(_) if item.name().is_none() => {
            Fit::no("nested or optional", "A vCard file is one card, or a plain list of cards")
        }
        _ => Fit::YES,
    }
}
