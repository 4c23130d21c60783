//! The encoding of the text in a dBASE table, by its `.cpg` file or by its language driver.

use std::borrow::Cow;

use encoding_rs::{Encoding, MACINTOSH, UTF_8, WINDOWS_1252, X_MAC_CYRILLIC};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

use crate::bytes::text;

/// Each code page, with the language drivers that mean it.
const DRIVERS: &[(u16, &[u8])] = &[
    (
        437,
        &[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
    ),
    (737, &[0x6a, 0x86]),
    (
        850,
        &[
            0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37,
        ],
    ),
    (852, &[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6b, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1c, 0x6c]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7c]),
    (932, &[0x13, 0x7b]),
    (936, &[0x4d, 0x7a]),
    (949, &[0x4e, 0x79]),
    (950, &[0x4f, 0x78]),
    (1250, &[0xc8]),
    (1251, &[0xc9]),
    (1252, &[0x03, 0x57, 0x58, 0x59]),
    (1253, &[0xcb]),
    (1254, &[0xca]),
    (1255, &[0x7d]),
    (1256, &[0x7e]),
    (1257, &[0xcc]),
    (10000, &[0x04]),
    (10007, &[0x96]),
];

#[derive(Clone, Copy)]
enum CodePage {
    Web(&'static Encoding),
    /// One of DOS, most of which the web never took up.
    Dos(&'static TableType),
}

/// Decodes the text of one table, and notes where it had to guess.
pub(super) struct Decoder {
    /// The code page that the `.cpg` file names.
    declared: Option<CodePage>,
    /// That of the language driver. Writers often leave a wrong one, so it serves only if none is
    /// declared and the text is not UTF-8.
    driver: Option<CodePage>,
    /// Why the code page is not known.
    why_unknown: String,
    pub(super) warning: Option<String>,
}

impl Decoder {
    pub(super) fn new(cpg: Option<&[u8]>, driver: u8) -> Self {
        let name = cpg
            .map(|cpg| text::decode(cpg).trim().to_owned())
            .filter(|name| !name.is_empty());
        let declared = name.as_deref().and_then(CodePage::named);
        let warning = match name {
            Some(name) if declared.is_none() => Some(format!(
                "the code page {name:?} of its .cpg file is unknown, so its properties may be \
                 misspelt"
            )),
            _ => None,
        };

        let why_unknown = match driver {
            0 => "no .cpg file names the code page of its properties".to_owned(),
            _ => format!("the code page of its language driver {driver:#04x} is unknown"),
        };
        Self {
            declared,
            driver: CodePage::of_driver(driver),
            why_unknown,
            warning,
        }
    }

    pub(super) fn decode<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, str> {
        if self.declared.is_none()
            && let Ok(text) = str::from_utf8(bytes)
        {
            return text.into();
        }

        let page = self.declared.or(self.driver);
        let text = match page.unwrap_or(CodePage::Web(WINDOWS_1252)) {
            CodePage::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            CodePage::Dos(table) => table.decode_string_lossy(bytes).into(),
        };

        // Only the first doubt is reported.
        if self.warning.is_none() && page.is_none() {
            self.warning = Some(format!(
                "{}, so Windows-1252 was taken, as in {:?}",
                self.why_unknown,
                text.trim()
            ));
        } else if self.warning.is_none() && text.contains(char::REPLACEMENT_CHARACTER) {
            self.warning = Some(format!(
                "some of its properties are not in its code page, as in {:?}",
                text.trim()
            ));
        }
        text
    }
}

impl CodePage {
    /// By a label such as `UTF-8`, or by a number as in `CP850`, `OEM 850`, `ANSI 1252` or `88592`.
    fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        if let Some(driver) = name.strip_prefix("ldid/") {
            return Self::of_driver(driver.parse().ok()?);
        }
        let number = name.trim_start_matches(|c: char| !c.is_ascii_digit());
        let prefix = name[..name.len() - number.len()].trim_end_matches([' ', '-', '_']);
        let is_numbered = matches!(
            prefix,
            "" | "cp" | "ansi" | "oem" | "ibm" | "dos" | "win" | "windows" | "iso"
        );
        if !is_numbered || number.is_empty() {
            return Self::labelled(&name.replace(' ', "-"));
        }

        if let Some(part) = number.strip_prefix("8859") {
            let part = part.trim_start_matches(['-', '_', ' ']);
            return Self::labelled(&format!("iso-8859-{part}"));
        }
        let numbered = number.parse().ok().and_then(Self::numbered);
        numbered.or(Self::labelled(&name))
    }

    fn of_driver(driver: u8) -> Option<Self> {
        let &(page, _) = DRIVERS
            .iter()
            .find(|(_, drivers)| drivers.contains(&driver))?;
        Self::numbered(page)
    }

    fn numbered(number: u16) -> Option<Self> {
        match number {
            65001 => Some(Self::Web(UTF_8)),
            10000 => Some(Self::Web(MACINTOSH)),
            10007 => Some(Self::Web(X_MAC_CYRILLIC)),
            932 => Self::labelled("shift_jis"),
            936 | 54936 => Self::labelled("gb18030"),
            950 => Self::labelled("big5"),
            20866 => Self::labelled("koi8-r"),
            28591..=28606 => Self::labelled(&format!("iso-8859-{}", number - 28590)),
            _ => Self::labelled(&format!("windows-{number}"))
                .or(DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos)),
        }
    }

    /// The encoding with this `label` on the web. The digits and blanks of a table are single
    /// bytes, so UTF-16 cannot be meant.
    fn labelled(label: &str) -> Option<Self> {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
        encoding
            .is_ascii_compatible()
            .then_some(Self::Web(encoding))
    }
}
