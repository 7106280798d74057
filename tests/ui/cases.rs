//! What the macros accept, what they refuse, and in which words. `TRYBUILD=overwrite` records the
//! present ones.

// trybuild does not run clippy, so this case is also a module.
#[path = "pass/strict_lints.rs"]
#[expect(dead_code, reason = "trybuild runs it")]
mod strict_lints;

mod hygiene;

// On their own these run under `cargo check`, which is where a user must see them.
#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("fail/*.rs");
}

#[test]
fn good_programs_build_and_run() {
    let cases = trybuild::TestCases::new();
    cases.pass("pass/*.rs");
    cases.pass(hygiene::program());
}
