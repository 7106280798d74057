//! A type with its own list, which handlers keep with `#[negotiate]`.

use axum::extract::Path;
use conneg::formats::{Card, ToVCard};
use conneg::{Representable, negotiate};
use serde::Serialize;
use utoipa::{IntoParams, ToSchema};

#[derive(Serialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
#[formatters(Json, Xml, VCard, Jsonp)]
pub struct Contact {
    id: u32,
    given_name: &'static str,
    family_name: &'static str,
    email: &'static str,
    company: &'static str,
}

impl ToVCard for Contact {
    fn to_vcard(&self) -> Card {
        Card::new(&format!("{} {}", self.given_name, self.family_name))
            .name(self.family_name, self.given_name)
            .email(self.email)
            .organization(self.company)
    }
}

const CONTACTS: &[Contact] = &[
    Contact {
        id: 1,
        given_name: "Ann",
        family_name: "Lee",
        email: "ann@example.com",
        company: "Widgets, Inc.",
    },
    Contact {
        id: 2,
        given_name: "Jürgen",
        family_name: "Groß",
        email: "juergen@example.com",
        company: "Hammer & Söhne",
    },
];

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "only OpenAPI needs it: `Jsonp` reads the query itself")]
struct Script {
    /// The function that a JSONP response calls.
    callback: Option<String>,
}

/// Lists the contacts.
#[negotiate]
#[utoipa::path(get, path = "/api/contacts", params(Script), responses((status = 400)))]
pub async fn contacts() -> &'static [Contact] {
    CONTACTS
}

/// Gets one contact.
#[negotiate]
#[utoipa::path(get, path = "/api/contacts/{id}", params(Script), responses((status = 400)))]
pub async fn contact(Path(id): Path<u32>) -> Option<&'static Contact> {
    CONTACTS.iter().find(|contact| contact.id == id)
}
