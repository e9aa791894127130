//! The README's programs are the examples that are built and run.

#[test]
fn the_readme_shows_the_quick_start_examples() {
    for example in [
        include_str!("../../examples/quick_start.rs"),
        include_str!("../../examples/cpp/quick_start.cpp"),
    ] {
        let (_title, program) = example.split_once('\n').unwrap();
        assert!(include_str!("../../README.md").contains(program.trim()), "{program}");
    }
}
