//! Structures' names as file names.

use delamina_io::safe_file_name;

#[test]
fn names_become_safe() {
    let cases = [
        ("Lt Lung", "Lt Lung"),
        ("心臓 हृदय", "心臓 हृदय"),
        ("a/b\\c:d\n\u{202e}e", "a_b_c_d__e"),
        ("-. -rf. ", "rf"),
        ("..", "unnamed"),
        ("", "unnamed"),
        ("Con", "_Con"),
        ("lpt1 .x", "_lpt1 .x"),
        ("com10", "com10"),
    ];
    for (name, safe) in cases {
        assert_eq!(safe_file_name(name), safe);
    }
}

#[test]
fn long_names_are_cut_between_characters() {
    assert_eq!(safe_file_name(&"心".repeat(50)), "心".repeat(33));
    assert_eq!(safe_file_name(&format!("nul{}x", " ".repeat(200))), "_nul");
    assert_eq!(
        safe_file_name(&format!("nul.{}", "x".repeat(200))).len(),
        100
    );
}
