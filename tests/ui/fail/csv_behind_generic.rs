use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Secret<T>(T);

#[derive(Serialize, Representable)]
#[formatters(Json, Csv)]
struct Account {
    pin: Secret<u32>,
    codes: Secret<Vec<u32>>,
}

fn main() {}
