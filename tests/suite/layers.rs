//! Which source files may use which: none in a circle, and those of the runtime in layers.
//!
//! A file uses another if it names an item that the other defines. A `pub use` is followed to the
//! defining file, and is not a use itself. Modules under `#[cfg(test)]` do not count. Only names
//! are read, not types, so a method call or the expansion of a macro is not seen as a use.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use fdt_tests::workspace;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Ident, Item, ItemMod, ItemUse, Token, UseTree, Visibility};

#[test]
fn no_files_of_a_crate_use_each_other_in_a_circle() {
    let mut checked = 0;
    let mut report = String::new();
    for entry in fs::read_dir(workspace("Cargo.toml").parent().unwrap()).unwrap() {
        let folder = entry.unwrap().path();
        let name = folder.file_name().unwrap().to_string_lossy();
        if !name.starts_with("fdt-") {
            continue;
        }

        let graph = FileGraph::of_crate(&folder.join("src"));
        for circle in graph.circles() {
            report += &format!("{name}: a circle of {} files\n", circle.len());
            for link in graph.uses_among(&circle) {
                report += &format!("    {link}\n");
            }
        }
        checked += 1;
    }
    assert!(checked > 0);
    assert!(report.is_empty(), "move what these files share to a file below them:\n{report}");
}

/// The lower layers of the runtime, from the bottom up. All other files are in one layer above them.
const LOWER_LAYERS: [&str; 4] = ["stack.rs", "xml", "engine", "binding"];

fn height(file: &Path) -> usize {
    LOWER_LAYERS.iter().position(|layer| file.starts_with(layer)).unwrap_or(LOWER_LAYERS.len())
}

#[test]
fn the_layers_of_the_runtime_use_only_those_below_them() {
    let graph = FileGraph::of_crate(&workspace("fdt-runtime/src"));
    for layer in LOWER_LAYERS {
        assert!(graph.uses.iter().any(|link| link.used.starts_with(layer)), "nothing uses {layer}");
    }

    let mut report = String::new();
    for link in &graph.uses {
        // Every layer uses the `Result` of `lib.rs`.
        if height(&link.used) > height(&link.user) && link.item != "Result" {
            report += &format!("    {link}\n");
        }
    }
    assert!(report.is_empty(), "these uses go upwards:\n{report}");
}

/// The circles of a crate in which `a.rs` uses `b.rs`, given the text of `b.rs`.
fn planted_circles(b_text: &str) -> Vec<String> {
    let lib_text = r#"mod a; mod b; #[path = "far/c.rs"] mod c; pub use a::A as Exported;"#;
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("far")).unwrap();
    for (file, text) in [
        ("lib.rs", lib_text),
        ("a.rs", "use crate::b::B; pub struct A(B); pub fn make() {}"),
        ("b.rs", &format!("pub struct B; {b_text}")),
        ("far/c.rs", "pub use super::a::*; pub fn relay() { make() }"),
    ] {
        fs::write(folder.path().join(file), text).unwrap();
    }

    let file_names = |circle: &BTreeSet<&Path>| {
        let names: Vec<_> =
            circle.iter().map(|file| file.file_name().unwrap().to_string_lossy()).collect();
        names.join(" ")
    };
    FileGraph::of_crate(folder.path()).circles().iter().map(file_names).collect()
}

#[test]
fn a_planted_circle_is_found_also_through_a_re_export() {
    for closes_the_circle in [
        "use crate::a::A;",
        "fn f() { use super::{a::{make}}; }",
        "use crate::a::{self as module}; fn f() { module::make() }",
        "fn f() { assert!(matches!(0, super::a::A(_))) }",
        "use crate::a::*; fn f() { make() }",
        // Through re-exports.
        "use crate::Exported;",
        "fn f(_: crate::c::A) {}",
        "pub use crate::a::A; fn f(_: A) {}",
    ] {
        assert_eq!(planted_circles(closes_the_circle), ["a.rs b.rs"], "{closes_the_circle}");
    }
    assert_eq!(planted_circles("use crate::c::relay;"), ["a.rs b.rs c.rs"]);

    for is_no_use in [
        "",
        "pub use crate::a::A;",
        "pub use crate::a::make; impl B { fn make(self) { self.make() } }",
        "#[cfg(test)] mod tests { use crate::a::A; }",
        "/** See [`crate::a::A`]. */ const TEXT: &str = \"crate::a::A\";",
        "use other::a::A;",
    ] {
        assert_eq!(planted_circles(is_no_use), Vec::<String>::new(), "{is_no_use}");
    }
}

/// One file's use of an item that another file defines. The paths are relative to `src`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    user: PathBuf,
    used: PathBuf,
    item: String,
}

impl std::fmt::Display for Use {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} uses `{}` of {}", self.user.display(), self.item, self.used.display())
    }
}

struct FileGraph {
    uses: BTreeSet<Use>,
}

impl FileGraph {
    fn of_crate(src: &Path) -> Self {
        let tree = ModuleTree::read(src);
        let file = |module: ModuleId| tree.modules[module].file.strip_prefix(src).unwrap();
        let mut uses = BTreeSet::new();
        for (user, module) in tree.modules.iter().enumerate() {
            for path in &module.names.mentions {
                if let Some(Target::Item { module: used, name }) = tree.resolve(user, path, &[])
                    && file(user) != file(used)
                {
                    uses.insert(Use {
                        user: file(user).into(),
                        used: file(used).into(),
                        item: name,
                    });
                }
            }
        }
        Self { uses }
    }

    /// The files that one uses, directly or through others.
    fn reached_from(&self, start: &Path) -> BTreeSet<&Path> {
        let mut reached = BTreeSet::new();
        let mut unvisited = vec![start];
        while let Some(file) = unvisited.pop() {
            for link in self.uses.iter().filter(|link| link.user.as_os_str() == file) {
                if reached.insert(link.used.as_path()) {
                    unvisited.push(&link.used);
                }
            }
        }
        reached
    }

    /// Each largest set of files that all reach each other.
    fn circles(&self) -> BTreeSet<BTreeSet<&Path>> {
        let users: BTreeSet<_> = self.uses.iter().map(|link| link.user.as_path()).collect();
        let reached: BTreeMap<_, _> =
            users.iter().map(|&file| (file, self.reached_from(file))).collect();
        let circle_of = |file: &&Path| -> BTreeSet<&Path> {
            let is_mutual =
                |other: &&Path| reached[file].contains(other) && reached[other].contains(file);
            users.iter().copied().filter(is_mutual).collect()
        };
        users.iter().map(circle_of).filter(|circle| !circle.is_empty()).collect()
    }

    fn uses_among(&self, files: &BTreeSet<&Path>) -> impl Iterator<Item = &Use> {
        self.uses.iter().filter(|link| files.contains(&*link.user) && files.contains(&*link.used))
    }
}

/// An index into `ModuleTree::modules`.
type ModuleId = usize;
const CRATE_ROOT: ModuleId = 0;

struct Module {
    /// An inline module shares the file of its parent.
    file: PathBuf,
    parent: Option<ModuleId>,
    children: BTreeMap<String, ModuleId>,
    names: Names,
}

/// What a path leads to.
enum Target {
    Module(ModuleId),
    Item { module: ModuleId, name: String },
}

/// The question what a name means in a module.
#[derive(Clone, Copy, PartialEq)]
struct Lookup<'a> {
    module: ModuleId,
    name: &'a str,
    /// Whether more of the path follows. A module and a function may share their name.
    is_prefix: bool,
}

/// The modules of a crate, under all features.
struct ModuleTree {
    modules: Vec<Module>,
}

impl ModuleTree {
    fn read(src: &Path) -> Self {
        let library = src.join("lib.rs");
        let root = if library.exists() { library } else { src.join("main.rs") };
        let mut tree = Self { modules: Vec::new() };
        tree.add_module(None, &root, src, &items_of(&root));
        tree
    }

    /// Adds a module and all below it. The files of its children are in `folder`.
    fn add_module(
        &mut self,
        parent: Option<ModuleId>,
        file: &Path,
        folder: &Path,
        items: &[Item],
    ) -> ModuleId {
        let id = self.modules.len();
        self.modules.push(Module {
            file: file.into(),
            parent,
            children: BTreeMap::new(),
            names: Names::default(),
        });
        for item in items {
            match item {
                Item::Mod(declaration) if is_for_tests(declaration) => {}
                Item::Mod(declaration) => {
                    let child = self.add_child(id, folder, declaration);
                    self.modules[id].children.insert(declaration.ident.to_string(), child);
                }
                Item::Use(import) => self.modules[id].names.add_use(import),
                other => self.modules[id].names.add_code(other),
            }
        }
        id
    }

    fn add_child(&mut self, parent: ModuleId, folder: &Path, declaration: &ItemMod) -> ModuleId {
        let parent_file = self.modules[parent].file.clone();
        let child_folder = folder.join(declaration.ident.unraw().to_string());
        if let Some((_, items)) = &declaration.content {
            return self.add_module(Some(parent), &parent_file, &child_folder, items);
        }
        if let Some(path) = path_attribute(declaration) {
            let file = parent_file.with_file_name(path);
            return self.add_module(Some(parent), &file, file.parent().unwrap(), &items_of(&file));
        }

        let plain_file = child_folder.with_extension("rs");
        let file = if plain_file.exists() { plain_file } else { child_folder.join("mod.rs") };
        self.add_module(Some(parent), &file, &child_folder, &items_of(&file))
    }

    /// `None` for a path that leaves the crate, and for the name of a local variable or the like.
    /// `pending` holds the lookups that have led here, because imports may refer to each other.
    fn resolve(&self, from: ModuleId, path: &[String], pending: &[Lookup<'_>]) -> Option<Target> {
        let mut module = from;
        for (position, name) in path.iter().enumerate() {
            module = match name.as_str() {
                "crate" => CRATE_ROOT,
                "super" => self.modules[module].parent?,
                "self" => module,
                _ => {
                    let lookup = Lookup { module, name, is_prefix: position + 1 < path.len() };
                    match self.look_up(lookup, pending)? {
                        Target::Module(inner) => inner,
                        item => return Some(item),
                    }
                }
            };
        }
        Some(Target::Module(module))
    }

    fn look_up(&self, lookup: Lookup<'_>, pending: &[Lookup<'_>]) -> Option<Target> {
        if pending.contains(&lookup) {
            return None;
        }
        let pending = &[pending, &[lookup]].concat();
        let Lookup { module, name, is_prefix } = lookup;
        let Module { children, names, .. } = &self.modules[module];

        // If a module shares its name with an item, `name::…` means the module, and the bare name
        // means the item. So the module is tried first for a prefix, and otherwise after the items.
        let child = children.get(name).map(|&child| Target::Module(child));
        if is_prefix && child.is_some() {
            return child;
        }
        if let Some(path) = names.imports.get(name) {
            return self.resolve(module, path, pending);
        }
        if names.definitions.contains(name) {
            return Some(Target::Item { module, name: name.into() });
        }
        if child.is_some() {
            return child;
        }
        names.globs.iter().find_map(|glob| match self.resolve(module, glob, pending)? {
            Target::Module(source) => self.look_up(Lookup { module: source, ..lookup }, pending),
            Target::Item { .. } => None,
        })
    }
}

fn items_of(file: &Path) -> Vec<Item> {
    let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{file:?}: {error}")).items
}

fn is_for_tests(declaration: &ItemMod) -> bool {
    declaration.attrs.iter().any(|attribute| {
        let text = attribute.meta.to_token_stream().to_string().replace(' ', "");
        text == "cfg(test)" || text.starts_with("cfg(all(test,")
    })
}

fn path_attribute(declaration: &ItemMod) -> Option<String> {
    let attribute = declaration.attrs.iter().find(|attribute| attribute.path().is_ident("path"))?;
    let value = &attribute.meta.require_name_value().unwrap().value;
    Some(syn::parse2::<syn::LitStr>(value.to_token_stream()).unwrap().value())
}

/// A path such as `crate::a::A`, by its segments.
type Segments = Vec<String>;

/// The names in the code of one module. Those inside a function count as the module's.
#[derive(Default)]
struct Names {
    definitions: BTreeSet<String>,
    /// What each `use` brings in, by the name that it has here.
    imports: BTreeMap<String, Segments>,
    /// What stands before each `::*`.
    globs: Vec<Segments>,
    /// The paths and single names that the code uses.
    mentions: BTreeSet<Segments>,
}

impl Names {
    fn add_use(&mut self, import: &ItemUse) {
        let is_re_export = !matches!(import.vis, Visibility::Inherited);
        self.add_use_tree(&[], &import.tree, is_re_export);
    }

    fn add_use_tree(&mut self, prefix: &[String], tree: &UseTree, is_re_export: bool) {
        let extended = |name: &Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            UseTree::Name(leaf) if leaf.ident == "self" => {
                (prefix[prefix.len() - 1].clone(), extended(&leaf.ident))
            }
            UseTree::Name(leaf) => (leaf.ident.to_string(), extended(&leaf.ident)),
            UseTree::Rename(leaf) => (leaf.rename.to_string(), extended(&leaf.ident)),
            UseTree::Path(step) => {
                return self.add_use_tree(&extended(&step.ident), &step.tree, is_re_export);
            }
            UseTree::Group(group) => {
                for branch in &group.items {
                    self.add_use_tree(prefix, branch, is_re_export);
                }
                return;
            }
            // The `self` makes it mean the module, if a function has the same name.
            UseTree::Glob(_) => return self.globs.push([prefix, &["self".into()]].concat()),
        };

        if !is_re_export {
            self.mentions.insert(path.clone());
        }
        // `use Trait as _` gives no name.
        if name != "_" {
            self.imports.insert(name, path);
        }
    }

    /// Reads tokens and not syntax, so that it sees the arguments of macros too.
    fn add_code(&mut self, code: &impl ToTokens) {
        let scan = |input: ParseStream<'_>| {
            while !input.is_empty() {
                self.scan_next(input)?;
            }
            Ok(())
        };
        scan.parse2(code.to_token_stream()).unwrap();
    }

    fn scan_next(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        const DEFINING: [&str; 7] = ["const", "enum", "static", "struct", "trait", "type", "union"];

        if let Some((inside, ..)) = input.cursor().any_group() {
            self.add_code(&inside.token_stream());
            skip_token(input)?;
        } else if input.peek(Token![use]) && input.fork().parse::<ItemUse>().is_ok() {
            self.add_use(&input.parse()?);
        } else if input.peek(Token![fn]) && input.peek2(Ident) {
            skip_token(input)?;
            self.definitions.insert(input.parse::<Ident>()?.to_string());
        } else if input.peek(Ident::peek_any) {
            let path = parse_path(input)?;
            if DEFINING.contains(&path[0].as_str()) && input.peek(Ident) {
                self.definitions.insert(input.fork().parse::<Ident>()?.to_string());
            }
            self.mentions.insert(path);
        } else {
            skip_unresolvable(input)?;
        }
        Ok(())
    }
}

fn parse_path(input: ParseStream<'_>) -> syn::Result<Segments> {
    let mut path = vec![Ident::parse_any(input)?.to_string()];
    // `::` is two tokens, so the name after it is the third. In `name::<T>` there is none.
    while input.peek(Token![::]) && input.peek3(Ident::peek_any) {
        input.parse::<Token![::]>()?;
        path.push(Ident::parse_any(input)?.to_string());
    }
    Ok(path)
}

/// Skips a literal, a lifetime or punctuation. The name in `.field`, `$argument` or `<T>::function`
/// goes too, because it is not looked up in the module.
fn skip_unresolvable(input: ParseStream<'_>) -> syn::Result<()> {
    if input.peek(syn::Lifetime) {
        return input.parse::<syn::Lifetime>().map(drop);
    }
    if input.peek(Token![..]) {
        return input.parse::<Token![..]>().map(drop);
    }

    let takes_a_name = input.peek(Token![.]) || input.peek(Token![$]) || input.peek(Token![::]);
    if input.peek(Token![::]) {
        input.parse::<Token![::]>()?;
    } else {
        skip_token(input)?;
    }
    if takes_a_name && input.peek(Ident::peek_any) {
        parse_path(input)?;
    }
    Ok(())
}

fn skip_token(input: ParseStream<'_>) -> syn::Result<()> {
    input.step(|cursor| Ok(((), cursor.token_tree().unwrap().1)))
}
