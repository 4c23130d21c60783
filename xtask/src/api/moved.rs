//! The listing of items that have moved to another crate, under the paths that they still have.

/// Spells out, in the `listing` of the crate `old`, each item that it re-exports from the crate
/// `new`.
///
/// Rustdoc gives a re-export one line, which would hide a change to the item's fields or arguments
/// from those who use it by its old path.
pub(super) fn inline_moved(listing: &str, old: &str, new_listing: &str, new: &str) -> String {
    let mut inlined = items(&renamed(listing, new, old));
    for moved in items(&renamed(new_listing, new, old)) {
        let is_its_re_export = |item: &&mut Item| item.kind == Kind::Use && item.name == moved.name;
        if let Some(re_export) = inlined.iter_mut().find(is_its_re_export) {
            *re_export = moved;
        }
    }
    // This is the order of `public-api`, so an item's lines stay where they were in the snapshot.
    inlined.sort();
    inlined.into_iter().map(|item| item.lines).collect()
}

/// An item at the root of a crate, with the lines of its fields, methods and traits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    kind: Kind,
    name: String,
    lines: String,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Module,
    Use,
    Enum,
    Struct,
    Function,
}

/// Cuts a listing at each line that declares an item at the root.
fn items(listing: &str) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for line in listing.split_inclusive('\n') {
        if let Some(item) = declared(line) {
            items.push(item);
        } else if let Some(item) = items.last_mut() {
            item.lines += line;
        }
    }
    items
}

fn declared(line: &str) -> Option<Item> {
    let (_, declaration) = line.split_once("pub ")?;
    let (keyword, rest) = declaration.split_once(' ')?;
    let path = rest.split(['<', '(', '\n']).next()?;
    let name = path.split_once("::").map_or("", |(_, name)| name);
    let kind = match keyword {
        "mod" => Kind::Module,
        "use" => Kind::Use,
        "enum" => Kind::Enum,
        "struct" => Kind::Struct,
        // A method's path starts with the name of its type.
        "fn" if name.starts_with(char::is_lowercase) => Kind::Function,
        _ => return None,
    };
    Some(Item {
        kind,
        name: name.to_owned(),
        lines: line.to_owned(),
    })
}

/// `text` with each path into the crate `from` as a path into the root of `to`.
fn renamed(text: &str, from: &str, to: &str) -> String {
    let prefix = format!("{from}::");
    let mut parts = text.split(&prefix);
    let mut renamed = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        // Other crates name a type by the private module that defines it.
        let after_module =
            part.trim_start_matches(|letter: char| letter.is_lowercase() || letter == '_');
        renamed += &format!("{to}::{}", after_module.strip_prefix("::").unwrap_or(part));
    }
    renamed
}

#[test]
fn a_moved_item_is_listed_only_while_it_is_re_exported() {
    let new = "pub struct b::S\npub b::S::x: u8\npub fn b::f() -> b::S\n";
    let old = "pub use a::S\npub use a::Other\npub struct a::T\npub a::T::s: b::inner::S\n";
    let expected =
        "pub use a::Other\npub struct a::S\npub a::S::x: u8\npub struct a::T\npub a::T::s: a::S\n";
    assert_eq!(inline_moved(old, "a", new, "b"), expected);
}
