//! Which modules of a crate use which, read from their source.
//!
//! A name is followed through re-exports to the module that defines it. A re-export is itself no
//! use, and neither is anything in tests.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemUse, UseTree, Visibility};

/// The names that lead from the crate's root to a module.
type ModulePath = Vec<String>;

/// For each file, the other files whose items it uses.
pub(super) type Imports = BTreeMap<PathBuf, BTreeSet<PathBuf>>;

/// The imports of the crate whose root is the file `root`.
pub(super) fn imports(root: &Path) -> Result<Imports> {
    let mut tree = ModuleTree::default();
    tree.load(Vec::new(), root.to_owned())?;
    let mut imports = Imports::new();
    for (name, module) in &tree.modules {
        let homes = module.used.iter().filter_map(|path| tree.home(name, path));
        let others = homes.filter(|home| home != name);
        let files = others.map(|home| tree.modules[&home].file.clone());
        imports.insert(module.file.clone(), files.collect());
    }
    Ok(imports)
}

#[derive(Default)]
struct ModuleTree {
    modules: BTreeMap<ModulePath, Module>,
}

/// What one file says.
#[derive(Default)]
struct Module {
    file: PathBuf,
    /// The modules that it declares, which have files of their own.
    children: Vec<String>,
    /// The path behind each name that a `use` brings in.
    aliases: BTreeMap<String, Vec<String>>,
    /// The paths in its code and in its private `use` items.
    used: Vec<Vec<String>>,
}

impl ModuleTree {
    fn load(&mut self, name: ModulePath, file: PathBuf) -> Result<()> {
        let source = fs::read_to_string(&file).with_context(|| file.display().to_string())?;
        let folder = if name.is_empty() || file.ends_with("mod.rs") {
            file.with_file_name("")
        } else {
            file.with_extension("")
        };
        let mut module = Module {
            file,
            ..Module::default()
        };
        module.visit_file(&syn::parse_file(&source)?);
        for child in &module.children {
            let mut file = folder.join(format!("{child}.rs"));
            if !file.exists() {
                file = folder.join(child).join("mod.rs");
            }
            self.load([&name[..], std::slice::from_ref(child)].concat(), file)?;
        }
        self.modules.insert(name, module);
        Ok(())
    }

    /// The module that defines what `path` names in the module `from`, if that is in this crate.
    fn home(&self, from: &ModulePath, path: &[String]) -> Option<ModulePath> {
        let mut at = from.clone();
        for (index, word) in path.iter().enumerate() {
            let module = self.modules.get(&at)?;
            if word == "crate" {
                at.clear();
            } else if word == "super" {
                at.pop();
            } else if word == "self" {
                continue;
            } else if module.children.contains(word) {
                at.push(word.clone());
            } else if let Some(alias) = module.aliases.get(word)
                // In `use x::x`, the first word names another crate and not the alias.
                && alias[0] != *word
            {
                return self.home(&at, &[alias, &path[index + 1..]].concat());
            } else if index == 0 {
                return None;
            } else {
                break;
            }
        }
        Some(at)
    }
}

impl Module {
    /// Notes each name that `tree` brings in from under `prefix`.
    fn add_names(&mut self, item: &ItemUse, mut prefix: Vec<String>, tree: &UseTree) {
        let (name, alias) = match tree {
            UseTree::Path(path) => {
                prefix.push(path.ident.to_string());
                return self.add_names(item, prefix, &path.tree);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_names(item, prefix.clone(), tree);
                }
                return;
            }
            UseTree::Name(name) => (name.ident.to_string(), name.ident.to_string()),
            UseTree::Rename(rename) => (rename.ident.to_string(), rename.rename.to_string()),
            UseTree::Glob(_) => ("*".to_owned(), "*".to_owned()),
        };
        prefix.push(name);
        if matches!(item.vis, Visibility::Inherited) {
            self.used.push(prefix.clone());
        }
        self.aliases.insert(alias, prefix);
    }
}

impl<'ast> Visit<'ast> for Module {
    fn visit_item(&mut self, item: &'ast Item) {
        match item {
            Item::Mod(child) if is_for_tests(&child.attrs) => {}
            Item::Fn(function) if is_for_tests(&function.attrs) => {}
            Item::Use(item) if is_for_tests(&item.attrs) => {}
            Item::Mod(child) if child.content.is_none() => {
                self.children.push(child.ident.to_string());
            }
            Item::Use(item) => self.add_names(item, Vec::new(), &item.tree),
            _ => visit::visit_item(self, item),
        }
    }

    /// The `crate` of `pub(crate)` is a path too, but no use.
    fn visit_visibility(&mut self, _: &'ast Visibility) {}

    fn visit_path(&mut self, path: &'ast syn::Path) {
        let words: Vec<String> = path
            .segments
            .iter()
            .map(|part| part.ident.to_string())
            .collect();
        // A lone word in lower case is most often a variable, which may have a module's name.
        if words.len() > 1 || words[0].starts_with(char::is_uppercase) {
            self.used.push(words);
        }
        visit::visit_path(self, path);
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        syn::Meta::Path(path) => path.is_ident("test"),
        syn::Meta::List(list) => {
            list.path.is_ident("cfg") && list.tokens.to_string().contains("test")
        }
        syn::Meta::NameValue(_) => false,
    })
}
