//! Every dependency, on every platform and under every feature, must offer a permissive licence.

use anyhow::{Result, ensure};
use cargo_metadata::{CargoOpt, MetadataCommand};
use spdx::{Expression, ParseMode};

const PERMISSIVE: &[&str] = &[
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Zlib",
];

/// Lists each package of the lock file that offers none.
pub(crate) fn check() -> Result<()> {
    let all = MetadataCommand::new()
        .current_dir(crate::root())
        .features(CargoOpt::AllFeatures)
        .exec()?;
    let mut breaches = Vec::new();
    for package in &all.packages {
        let licence = package.license.as_deref().unwrap_or("no SPDX licence");
        if !is_permissive(licence) {
            breaches.push(format!(
                "{} {} is under {licence}",
                package.name, package.version
            ));
        }
    }
    ensure!(breaches.is_empty(), breaches.join("\n"));
    Ok(())
}

fn is_permissive(licence: &str) -> bool {
    let Ok(expression) = Expression::parse_mode(licence, ParseMode::LAX) else {
        return false;
    };
    expression.evaluate(|term| {
        let id = term.license.id();
        id.is_some_and(|id| PERMISSIVE.contains(&id.name))
    })
}

#[test]
fn a_licence_is_permissive_if_one_choice_is_wholly_so() {
    for licence in [
        "MIT/Apache-2.0",
        "MIT OR LGPL-2.1-or-later",
        "Apache-2.0 WITH LLVM-exception",
    ] {
        assert!(is_permissive(licence), "{licence}");
    }
    for licence in [
        "GPL-3.0-only",
        "(MIT OR Zlib) AND MPL-2.0",
        "no SPDX licence",
        "",
    ] {
        assert!(!is_permissive(licence), "{licence}");
    }
}
