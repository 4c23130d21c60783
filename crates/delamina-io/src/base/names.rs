//! Users' text where only some characters may stand.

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

fn shortened(name: &str) -> &str {
    name[..name.floor_char_boundary(LONGEST)].trim_end_matches(['.', ' '])
}

/// Whether Windows takes `name` for a device, as it does whatever the extension.
fn is_device(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end()
        .to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    matches!(
        stem.as_str(),
        "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$"
    ) || port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

/// Control characters, with those that end a line or change the direction of text.
fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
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

/// `name` on one line, and without the words that readers act on wherever in a header they find
/// them.
pub(crate) fn inert(name: &str) -> String {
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
