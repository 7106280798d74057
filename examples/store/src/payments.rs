//! Dates and amounts of money, read as people and spreadsheets write them.

use chrono::NaiveDate;
use conneg::{Content, Representable, formatters};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Serialize, Deserialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
pub struct Payment {
    #[schema(value_type = String, format = Date)]
    date: NaiveDate,
    customer: String,
    #[schema(value_type = String, example = "19.90")]
    amount: Decimal,
}

/// Checks payments, and responds with them as they were read.
#[formatters(Json, Xml, Csv, NdJson, Xlsx, Multipart)]
#[utoipa::path(post, path = "/api/payments")]
pub async fn check(Content(payments): Content<Vec<Payment>>) -> Vec<Payment> {
    payments
}
