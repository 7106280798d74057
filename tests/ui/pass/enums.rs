use conneg::Representable;
use serde::{Deserialize, Serialize};

macro_rules! tagged {
    ($body:literal, $($tagging:tt)*) => {{
        #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
        #[serde(rename_all = "snake_case", rename_all_fields = "UPPERCASE", $($tagging)*)]
        #[formatters(Json, Xml)]
        enum Event {
            Opened,
            WasPaid { cents: u32 },
            #[serde(skip)]
            _Local(std::time::Instant),
        }
        let read = conneg::read::<Event>("text/xml", $body.as_bytes());
        assert_eq!(read.unwrap(), Event::WasPaid { cents: 5 });
    }};
}

#[derive(Serialize, Representable)]
enum Never {}

fn main() {
    tagged!("<e><was_paid><CENTS>5</CENTS></was_paid></e>",);
    tagged!("<e><t>was_paid</t><CENTS>5</CENTS></e>", tag = "t");
    tagged!("<e><t>was_paid</t><c><CENTS>5</CENTS></c></e>", tag = "t", content = "c");
    tagged!(r#"<e type="map"><CENTS type="number">5</CENTS></e>"#, untagged);
}
