use conneg::negotiate;

#[negotiate]
struct Product;

fn main() {}
