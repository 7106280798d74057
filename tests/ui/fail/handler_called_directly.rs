use conneg::negotiate;

#[negotiate]
async fn answer() -> u8 {
    42
}

fn main() {
    let _ = answer();
}
