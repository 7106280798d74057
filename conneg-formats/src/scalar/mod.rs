//! Single values as text, for the formats that have only text: XML, CSV and forms.

#[macro_use]
pub(crate) mod write;
#[macro_use]
pub(crate) mod read;
