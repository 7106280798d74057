//! What the macros refuse, and in which words. `TRYBUILD=overwrite` records the present ones.

#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("tests/ui/fail/*.rs");
}
