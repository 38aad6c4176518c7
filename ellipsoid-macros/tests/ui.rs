//! What the attributes refuse, and in what words. `TRYBUILD=overwrite` records new messages.

#[test]
fn refused_functions_get_their_messages() {
    trybuild::TestCases::new().compile_fail("../tests/ui/*/*.rs");
}
