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
