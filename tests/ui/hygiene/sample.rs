// Uses each kind of macro output. Its own names all start with `My` or `my`, and its paths with `::`.

type MyText = ::std::string::String;
type MyNumber = ::core::primitive::u32;

#[derive(::conneg::Representable)]
#[formatters(Json, Xml(name = "x", also = ["a/b+xml"], charsets = ["utf-8"]), Csv(delimiter = b';'), Markdown)]
#[representable(namespace = "urn:my")]
pub struct MyRecord {
    #[representable(attribute)]
    my_id: MyNumber,
    #[serde(default, rename = "Name")]
    my_name: ::core::option::Option<MyText>,
    #[representable(as = MyText)]
    my_other: MyNumber,
}

#[derive(::conneg::Representable)]
#[formatters(Json, Xml)]
#[serde(tag = "kind")]
pub enum MyChoice<MyValue> {
    MyUnit,
    MyNewtype(MyRecord),
    MyFields {
        #[serde(flatten)]
        my_record: MyRecord,
        my_values: ::std::vec::Vec<MyValue>,
    },
}

#[derive(::conneg::Representable)]
#[serde(transparent)]
pub struct MyWrapper(::std::vec::Vec<MyRecord>);

#[derive(::conneg::Representable)]
#[::conneg::formatters(Json)]
pub struct MyPair<'my>(&'my MyText, MyNumber);

impl ::serde::Serialize for MyPair<'_> {
    fn serialize<MyS: ::serde::Serializer>(
        &self,
        my_s: MyS,
    ) -> ::core::result::Result<MyS::Ok, MyS::Error> {
        my_s.serialize_unit()
    }
}

impl ::serde::Serialize for MyRecord {
    fn serialize<MyS: ::serde::Serializer>(
        &self,
        my_s: MyS,
    ) -> ::core::result::Result<MyS::Ok, MyS::Error> {
        my_s.serialize_unit()
    }
}

impl<MyValue> ::serde::Serialize for MyChoice<MyValue> {
    fn serialize<MyS: ::serde::Serializer>(
        &self,
        my_s: MyS,
    ) -> ::core::result::Result<MyS::Ok, MyS::Error> {
        my_s.serialize_unit()
    }
}

#[::conneg::negotiate]
async fn my_handler(
    _: ::axum::http::Version,
    _: ::conneg::Content<MyText>,
) -> ::core::option::Option<MyRecord> {
    ::core::option::Option::None
}

#[::conneg::formatters(Json, Xml(name = "x"))]
async fn my_generic<MyValue>(_: ::conneg::Content<MyNumber>) -> MyChoice<MyValue> {
    MyChoice::MyUnit
}

#[::conneg::negotiate]
async fn my_opaque() -> ::core::result::Result<MyNumber, impl ::axum::response::IntoResponse> {
    ::core::result::Result::Err(::conneg::Problem::new(404, ""))
}

pub struct MyController;

#[::conneg::formatters(Json, Csv(bom = true))]
impl MyController {
    pub async fn my_method(_: ::conneg::Negotiation<MyRecord>) {}

    #[formatters(Xml)]
    pub async fn my_own() -> MyNumber {
        1
    }
}

#[::conneg::formatters(Json, Markdown, Csv(bom = true))]
mod my_module {
    use super::*;

    pub async fn my_member() -> ::std::vec::Vec<MyRecord> {
        ::std::vec::Vec::new()
    }
}
