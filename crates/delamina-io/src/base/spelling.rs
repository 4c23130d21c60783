//! How messages spell an option: as a flag of the command, or as a keyword of Python.

/// How an option is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As `--max-gap 5`.
    Flag,
    /// As `max_gap=5`.
    Keyword,
}

impl Spelling {
    /// The option whose keyword is `name`.
    pub fn bare(self, name: &str) -> String {
        match self {
            Self::Flag => format!("--{}", name.replace('_', "-")),
            Self::Keyword => format!("{name}="),
        }
    }

    /// The option whose keyword is `name`, turned on.
    pub fn switch(self, name: &str) -> String {
        if self == Self::Flag {
            self.bare(name)
        } else {
            format!("{name}=True")
        }
    }

    /// The option whose keyword is `name`, with this `value`.
    pub fn option(self, name: &str, value: &str) -> String {
        match self {
            Self::Flag => format!("{} {value}", self.bare(name)),
            Self::Keyword if value.parse::<f64>().is_ok() => format!("{name}={value}"),
            Self::Keyword => format!("{name}={value:?}"),
        }
    }
}
