//! The source of a service with 16 resources, each with a GET of one, a GET of all and a POST.
//!
//! The resources differ in the names, number and types of their fields, since the compiler would
//! merge the code of types that are alike.

use std::fmt::Write;

/// Each resource's name, and its number of fields.
const RESOURCES: [(&str, usize); 16] = [
    ("Account", 8),
    ("Address", 6),
    ("Booking", 11),
    ("Carrier", 5),
    ("Coupon", 7),
    ("Customer", 13),
    ("Device", 9),
    ("Invoice", 14),
    ("Message", 6),
    ("Order", 12),
    ("Payment", 10),
    ("Product", 14),
    ("Review", 5),
    ("Shipment", 11),
    ("Ticket", 9),
    ("Warehouse", 12),
];

const FIELD_NAMES: &str = "name title code amount quantity note owner region created_at rank \
    weight email phone active discount category source priority reference country updated_by \
    score label currency position external_key comment due_in_days level";

/// `{Name}Kind` is an enum of unit variants, which each resource that has one declares for itself.
const FIELD_TYPES: &str = "String u32 f64 Option<String> bool String i64 {Name}Kind Option<u32> \
    String u16 f32 Option<f64> String i32 Option<bool> u8";

const VARIANTS: [&str; 7] = ["New", "Open", "Held", "Approved", "Sent", "Closed", "Cancelled"];

pub const SERDE: &str = "#[derive(serde::Serialize, serde::Deserialize)]";

/// What a service does its formats with.
#[derive(Clone, Copy)]
pub enum Library {
    AxumJson,
    /// serde_json, quick-xml and csv.
    ByHand,
    /// With this list of formatters.
    Conneg(&'static str),
}

const AXUM_JSON_HANDLERS: &str = "
async fn get_{name}(Path(id): Path<u64>) -> Result<axum::Json<{Name}>, StatusCode> {
    find_{name}(id).map(axum::Json).ok_or(StatusCode::NOT_FOUND)
}
async fn list_{name}() -> axum::Json<Vec<{Name}>> {
    axum::Json({NAME}.lock().unwrap().iter().take(PAGE).cloned().collect())
}
async fn add_{name}(axum::Json(new): axum::Json<{Name}>) -> (StatusCode, axum::Json<{Name}>) {
    {NAME}.lock().unwrap().push(new.clone());
    (StatusCode::CREATED, axum::Json(new))
}
";

const BY_HAND_HANDLERS: &str = "
async fn get_{name}(format: Format, Path(id): Path<u64>) -> Result<Response, StatusCode> {
    find_{name}(id).map(|found| format.one(&found)).ok_or(StatusCode::NOT_FOUND)
}
async fn list_{name}(format: Format) -> Response {
    format.all(&{NAME}.lock().unwrap().iter().take(PAGE).cloned().collect::<Vec<_>>())
}
async fn add_{name}(format: Format, Body(new): Body<{Name}>) -> (StatusCode, Response) {
    {NAME}.lock().unwrap().push(new.clone());
    (StatusCode::CREATED, format.one(&new))
}
";

const CONNEG_HANDLERS: &str = "
#[conneg::negotiate]
async fn get_{name}(Path(id): Path<u64>) -> Result<{Name}, StatusCode> {
    find_{name}(id).ok_or(StatusCode::NOT_FOUND)
}
#[conneg::negotiate]
async fn list_{name}() -> Vec<{Name}> {
    {NAME}.lock().unwrap().iter().take(PAGE).cloned().collect()
}
#[conneg::negotiate]
async fn add_{name}(conneg::Content(new): conneg::Content<{Name}>) -> (StatusCode, {Name}) {
    {NAME}.lock().unwrap().push(new.clone());
    (StatusCode::CREATED, new)
}
";

const STORE: &str = "
static {NAME}: std::sync::Mutex<Vec<{Name}>> = std::sync::Mutex::new(Vec::new());
fn find_{name}(id: u64) -> Option<{Name}> {
    {NAME}.lock().unwrap().iter().find(|it| it.id == id).cloned()
}
";

const ROUTES: &str = r#"
        .route("/{name}", axum::routing::get(list_{name}).post(add_{name}))
        .route("/{name}/{id}", axum::routing::get(get_{name}))"#;

const MAIN: &str = r#"
const PAGE: usize = 100;
#[tokio::main(flavor = "current_thread")]
async fn main() {
    let app = axum::Router::new(){routes};
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    axum::serve(listener, app).await.unwrap();
}
"#;

impl Library {
    pub fn source(self) -> String {
        let (imports, handlers) = match self {
            Self::AxumJson => ("use axum::http::StatusCode;\n", AXUM_JSON_HANDLERS),
            Self::ByHand => (include_str!("by_hand.rs.txt"), BY_HAND_HANDLERS),
            Self::Conneg(_) => ("use axum::http::StatusCode;\n", CONNEG_HANDLERS),
        };
        let mut source = format!("use axum::extract::Path;\n{imports}");
        let mut routes = String::new();
        for (number, (name, fields)) in RESOURCES.into_iter().enumerate() {
            source += &fill(&(self.types(number, fields) + STORE + handlers), name);
            routes += &fill(ROUTES, name);
        }
        source + &MAIN.replace("{routes}", &routes)
    }

    /// The source after the body of one handler has changed, which moves the code after it.
    pub fn edited_source(self) -> String {
        self.source().replacen(".take(PAGE)", ".take(PAGE + 1)", 1)
    }

    /// The struct of the resource with this number, and its enum if it has one.
    fn types(self, number: usize, fields: usize) -> String {
        let (derive, list) = match self {
            Self::Conneg(list) => (", conneg::Representable", format!("#[formatters({list})]\n")),
            Self::AxumJson | Self::ByHand => ("", String::new()),
        };
        let attributes = format!("{SERDE}\n#[derive(Clone{derive})]\n");
        // Both lists have a prime length, so each step visits all their words, in its own order.
        let walk = |words: &'static str| {
            words.split_whitespace().cycle().skip(number * 5).step_by(number + 1)
        };
        let mut source = format!("{attributes}{list}struct {{Name}} {{\n    id: u64,\n");
        for (name, ty) in walk(FIELD_NAMES).zip(walk(FIELD_TYPES)).take(fields - 1) {
            let _ = writeln!(source, "    {name}: {ty},");
        }
        source += "}\n";
        if source.contains("{Name}Kind") {
            let variants = VARIANTS[number % 3..][..2 + number % 4].join(", ");
            let _ = writeln!(source, "{attributes}enum {{Name}}Kind {{ {variants} }}");
        }
        source
    }
}

fn fill(template: &str, name: &str) -> String {
    let (lower, upper) = (name.to_lowercase(), name.to_uppercase());
    template.replace("{Name}", name).replace("{name}", &lower).replace("{NAME}", &upper)
}
