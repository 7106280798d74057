//! The negotiator, called with no framework.

mod allocation;
mod clients;
mod headers;
mod languages;
mod mappings;
mod model;
mod properties;

use conneg::formats::{Csv, Json, Xml};
use conneg::{Entry, Negotiate, Negotiator, Offers, RequestHead};

const USUAL: Offers<'static> =
    Offers::new(&[Entry::of::<Json>(), Entry::of::<Xml>(), Entry::of::<Csv>()]);

/// The media type chosen among [`USUAL`], or the status of the refusal.
fn outcome(negotiator: &Negotiator, request: &RequestHead) -> Result<&'static str, u16> {
    let choice = negotiator.negotiate(request, USUAL);
    choice.map(|choice| choice.media_type().as_str()).map_err(|refusal| refusal.status())
}

fn accepting(accept: impl AsRef<[u8]>) -> RequestHead {
    RequestHead::get("/").with("Accept", accept)
}
