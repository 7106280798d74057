//! A handler with a list of its own. Its XML is what clients of an ASP.NET Web API service expect.

use conneg::{Representable, formatters};
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Serialize, Representable, ToSchema)]
#[serde(rename = "UserInfoViewModel", rename_all = "PascalCase")]
pub struct UserInfo {
    email: &'static str,
    has_registered: bool,
    login_provider: Option<&'static str>,
}

/// Gets the signed-in user.
#[formatters(Json, DataContract(namespace = "WebApiDemo.Models"))]
#[utoipa::path(get, path = "/api/account")]
pub async fn account() -> UserInfo {
    UserInfo { email: "ann@example.com", has_registered: true, login_provider: None }
}
