//! The web layer over loopback HTTP. Each topic is compiled twice: once with `framework` standing
//! for axum, and once for actix-web.

#![allow(clippy::duplicate_mod, reason = "the topics run under both frameworks")]

mod actix_only;
mod axum_only;
mod guards;
mod harness;
mod openapi;
mod openapi_aide;

#[path = "."]
mod on_utoipa_6 {
    use ::utoipa;

    mod openapi_schemas;
    mod openapi_xml;
}

#[path = "."]
mod on_utoipa_5 {
    use utoipa5 as utoipa;

    mod openapi_schemas;
}

#[path = "topics"]
mod on_axum {
    use crate::harness::axum as framework;

    mod bodies;
    mod compression;
    mod errors;
    mod extensions;
    mod imports;
    mod limits;
    mod one_error_shape;
    mod own_responses;
    mod pages;
    mod policy;
    mod protocol;
    mod responses;
    mod rules;
    mod streams;
    mod text;
    mod unnamed_values;
    mod validators;
    mod vary;
}

#[path = "topics"]
mod on_actix {
    use crate::harness::actix as framework;

    mod bodies;
    mod compression;
    mod errors;
    mod extensions;
    mod imports;
    mod limits;
    mod one_error_shape;
    mod own_responses;
    mod pages;
    mod policy;
    mod protocol;
    mod responses;
    mod rules;
    mod streams;
    mod text;
    mod unnamed_values;
    mod validators;
    mod vary;
}
