use conneg::{formatters, negotiate};

struct Reports;

#[negotiate]
impl Reports {
    #[formatters(Json)]
    pub async fn count(&self) -> u32 {
        1
    }
}

fn main() {}
