use conneg::negotiate;

struct Reports;

#[negotiate]
impl Default for Reports {
    fn default() -> Self {
        Self
    }
}

fn main() {}
