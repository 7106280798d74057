//! The content coding that a request's Accept-Encoding asks for.

use conneg_core::__private::weights;
use conneg_core::{Request, Weight};

/// The coding for one response.
#[derive(Clone, Copy)]
pub(in crate::web) struct AcceptedCoding {
    /// `identity` also where no coding is acceptable, since the handler has run by then.
    pub name: &'static str,
    pub refuses_identity: bool,
}

impl AcceptedCoding {
    /// The coding as an ETag names it. A small body is coded only for a client that refuses
    /// `identity`, and a 304 is decided with no body at hand, so that client has tags of its own.
    pub fn in_etag(self) -> &'static str {
        match (self.name, self.refuses_identity) {
            ("deflate", true) => "deflate+only",
            ("gzip", true) => "gzip+only",
            ("br", true) => "br+only",
            ("zstd", true) => "zstd+only",
            (name, _) => name,
        }
    }

    pub fn of(request: &dyn Request) -> Self {
        let names = ["*", "identity", "deflate", "gzip", "x-gzip", "br", "zstd"];
        let [any, identity, deflate, gzip, x_gzip, br, zstd] =
            weights(request, "accept-encoding", names);
        // Of those that weigh the same, the last wins.
        let codings = [
            ("identity", identity),
            ("deflate", deflate),
            ("gzip", gzip.or(x_gzip)),
            ("br", br),
            ("zstd", zstd),
        ];
        let weighed =
            codings.into_iter().filter_map(|(name, weight)| Some((name, weight.or(any)?)));
        let best =
            weighed.filter(|(_, weight)| *weight > Weight::ZERO).max_by_key(|(_, weight)| *weight);
        Self {
            name: best.map_or("identity", |(name, _)| name),
            refuses_identity: identity.or(any) == Some(Weight::ZERO),
        }
    }
}
