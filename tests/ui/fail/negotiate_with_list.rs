use conneg::negotiate;

#[negotiate(Json, Xml)]
async fn count() -> u32 {
    1
}

fn main() {}
