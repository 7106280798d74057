//! A response in the client's language.

use conneg::{Language, Representable, negotiate};
use serde::Serialize;
use utoipa::ToSchema;

const GREETINGS: [(&str, &str); 5] = [
    ("en", "Welcome to the store"),
    ("de", "Willkommen im Laden"),
    ("pt", "Bem-vindo à loja"),
    ("zh-Hans", "欢迎光临本店"),
    ("zh-Hant", "歡迎光臨本店"),
];

#[derive(Serialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
pub struct Greeting {
    language: &'static str,
    text: &'static str,
}

pub fn languages() -> [&'static str; 5] {
    GREETINGS.map(|(language, _)| language)
}

/// Greets the client.
#[negotiate]
#[utoipa::path(get, path = "/api/greeting")]
pub async fn greeting(wanted: Language) -> Greeting {
    let found = GREETINGS.into_iter().find(|(language, _)| *language == wanted.as_str());
    let (language, text) = found.unwrap_or(GREETINGS[0]);
    Greeting { language, text }
}
