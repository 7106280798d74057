//! Choosing a language by Accept-Language.

use conneg::{Languages, RequestHead};

#[test]
fn by_weight_then_lookup() {
    let languages = Languages::new(["de", "en-GB", "pt", "pt-PT", "zh-Hans", "zh-Hant"]);
    let cases = [
        ("pt-BR, en;q=0.4", "pt"),
        ("pt-PT-x-lisboa", "pt-PT"),
        ("en", "en-GB"),
        ("EN_gb", "en-GB"),
        ("fr, pt;q=0.1, en;q=0.2", "en-GB"),
        ("pt, en", "pt"),
        ("zh-CN", "zh-Hans"),
        ("zh-SG", "zh-Hans"),
        ("zh-TW", "zh-Hant"),
        ("zh-hk", "zh-Hant"),
        ("zh_MO", "zh-Hant"),
        ("zh-Hant-CN", "zh-Hant"),
        ("zh", "zh-Hans"),
        ("fr", "de"),
        ("", "de"),
        ("p", "de"),
        ("de;q=0", "en-GB"),
        ("de;q=0, en;q=0, *", "pt"),
        ("de;q=0.1, *", "en-GB"),
        ("de-CH, de;q=0, pt;q=0.1", "pt"),
        ("pt;q=0, pt-PT;q=0.5", "pt-PT"),
        ("*;q=0", "de"),
        ("en;q=x, pt", "pt"),
    ];
    for (header, expected) in cases {
        assert_eq!(
            languages.choose(&RequestHead::get("/").with("Accept-Language", header)),
            expected,
            "{header}"
        );
    }
}

#[test]
#[should_panic(expected = "is not a language tag")]
fn a_bad_tag_is_refused_at_start_up() {
    let _ = Languages::new(["en", "pt BR"]);
}
