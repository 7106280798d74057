use conneg::formatters;

#[formatters(Json)]
mod reports {
    async fn _total() -> u32 {
        1
    }
}

fn main() {}
