//! Making a user's text safe where only some characters may stand: in a file name, on a terminal,
//! or in the header of a file.

/// The most bytes in a name. It leaves room for a number and an extension on every file system.
const LONGEST: usize = 100;

/// Makes `name` fit to be the stem of a file on Linux, macOS and Windows.
///
/// Letters of any script are kept, and so are inner spaces. Separators, control characters and the
/// others that Windows forbids become `_`. Dots, dashes and spaces are dropped from the start, and
/// dots and spaces from the end. The result has 1 to 100 bytes. Different names may give the same
/// one.
///
/// ```
/// use delamina_io::safe_file_name;
///
/// assert_eq!(safe_file_name("Rückenmark +5 mm"), "Rückenmark +5 mm");
/// assert_eq!(safe_file_name("../PTV 60/30"), "_PTV 60_30");
/// assert_eq!(safe_file_name("aux"), "_aux");
/// ```
pub fn safe_file_name(name: &str) -> String {
    let replace = |c: char| match c {
        _ if is_control(c) || r#"/\:*?"<>|"#.contains(c) => '_',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    let name: String = name.chars().map(replace).collect();
    let name = shortened(name.trim_start_matches(['.', '-', ' ']));
    match name {
        "" => "unnamed".to_owned(),
        _ if is_device(name) => shortened(&format!("_{name}")).to_owned(),
        _ => name.to_owned(),
    }
}

/// At most [`LONGEST`] bytes of `name`, without the dots and spaces that Windows drops from the
/// end.
fn shortened(name: &str) -> &str {
    name[..name.floor_char_boundary(LONGEST)].trim_end_matches(['.', ' '])
}

/// Whether Windows takes `name` for a device, as it does whatever the extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default();
    let stem = stem.trim_end().to_ascii_uppercase();
    if let Some(port) = stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        return port.chars().count() == 1 && "0123456789¹²³".contains(port);
    }
    matches!(
        stem.as_str(),
        "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$"
    )
}

/// Control characters, with those that end a line or change the direction of text.
fn is_control(c: char) -> bool {
    let ends_line = matches!(c, '\u{2028}' | '\u{2029}');
    let marks_direction = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}');
    let overrides_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_byte_order_mark = c == '\u{feff}';
    c.is_control() || ends_line || marks_direction || overrides_direction || is_byte_order_mark
}

/// `text` with its control characters spelt as JSON spells them, so that it cannot steer a
/// terminal.
///
/// ```
/// assert_eq!(delamina_io::printable("Rücken\x1b[2J\n"), r"Rücken\u001b[2J\u000a");
/// ```
pub fn printable(text: &str) -> String {
    if !text.contains(is_control) {
        return text.to_owned();
    }
    let spell = |c: char| {
        if is_control(c) {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    text.chars().map(spell).collect()
}

/// `name` with spaces for its control characters.
pub(crate) fn one_line(name: &str) -> String {
    name.replace(is_control, " ").trim().to_owned()
}

/// `name` on one line, with a dash put into each word that other programs act on wherever they find
/// it in a header.
pub(crate) fn without_keywords(name: &str) -> String {
    /// trimesh opens the file that follows the first two, and 3D Slicer mirrors a surface by the
    /// last.
    const KEYWORDS: [&str; 5] = ["texturefile", "mtllib", "usemtl", "end_header", "space="];

    let mut name = one_line(name);
    for keyword in KEYWORDS {
        while let Some(at) = name.to_ascii_lowercase().find(keyword) {
            name.insert(at + keyword.len() - 1, '-');
        }
    }
    name
}
