//! Errors in schemas, and warnings for what is legal but rarely meant.

mod names;
mod portability;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use fdt_runtime::{Code, Diagnostic, Result, SchemaSet, Severity};
use fdt_xdr::declarations::{Content, ElementType, Group, Item, Order};
use fdt_xdr::files;
use fdt_xdr::library::Library;
use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::{Cursor, quoted};

/// Checks schema files, and the schemas below folders. Returns their errors and warnings.
///
/// A declaration counts as used if one of these schemas, one beside them or a bundled one uses it.
/// It fails only if a path cannot be read, or there is no schema.
pub fn check<P: AsRef<Path>>(
    paths: impl IntoIterator<Item = P>,
    schemas: &SchemaSet,
) -> Result<Vec<Diagnostic>> {
    let (mut schemas, mut targets, mut neighbours) = (schemas.clone(), Vec::new(), Vec::new());
    for path in paths {
        let path = path.as_ref();
        if path.is_dir() {
            schemas = schemas.with_dir(path)?;
            targets.extend(files::schema_files(path)?);
        } else {
            let beside = std::fs::read_dir(files::folder_of(path))
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path());
            neighbours.extend(
                beside.filter(|path| {
                    files::is_xml(path) && path.is_file() && !files::is_document(path)
                }),
            );
            targets.push(path.to_owned());
        }
    }
    if targets.is_empty() {
        return Err(fdt_runtime::Error::new(Code::Io, "no XDR schema was found to check"));
    }
    let library = schemas.library();
    let bundled = library.places().bundled.iter().map(|source| source.declarations());
    let users = targets.iter().chain(&neighbours).map(|path| library.open(path)).chain(bundled);
    let users: Vec<_> = users.filter_map(|user| library.compile(&user.ok()?).ok()).collect();

    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for path in &targets {
        let diagnostics =
            match library.open(path).and_then(|declarations| library.closure(&declarations)) {
                Ok(closure) => Lints { schema: &closure[0], users: &users, found: Vec::new() }
                    .run(&closure, library),
                Err(error) if error.code() == Code::Io => return Err(error),
                Err(error) => error.diagnostics().to_vec(),
            };
        // Every importer of a broken schema reports its errors again.
        found.extend(
            diagnostics.into_iter().filter(|diagnostic| seen.insert(diagnostic.to_string())),
        );
    }
    Ok(found)
}

struct Lints<'a> {
    schema: &'a Schema,
    users: &'a [Arc<Schema>],
    /// Each with its offset in the schema.
    found: Vec<(usize, Diagnostic)>,
}

impl Lints<'_> {
    fn run(mut self, closure: &[Arc<Schema>], library: &Library) -> Vec<Diagnostic> {
        let declarations = &self.schema.declarations;
        self.name();
        self.cycle(library);
        for (offset, message) in portability::problems(self.schema) {
            self.warn(Code::NotPortable, offset, &message);
        }
        for (offset, message) in names::confusable(closure) {
            self.warn(Code::ConfusableName, offset, &message);
        }
        for (element, declaration) in
            self.schema.elements.iter().zip(&declarations.element_types.items)
        {
            self.fixed_values(element);
            self.occurrence(declaration, &declaration.model);
            for local in &declaration.local_types.items {
                if !element
                    .attributes
                    .iter()
                    .any(|attribute| Arc::ptr_eq(&attribute.declaration, local))
                {
                    let message = format!(
                        "`{0}` is declared but not allowed on `{1}`; add <attribute type=\"{0}\"/>",
                        local.name, element.name
                    );
                    self.warn(Code::UnusedDeclaration, local.offset, &message);
                }
            }
        }
        self.unused_attribute_types();
        self.unused_element_types();
        let mut all =
            [self.schema.warnings.clone(), library.missing_imports(declarations)].concat();
        let (mut cursor, mut counted) = (Cursor::default(), 0);
        self.found.sort_by_key(|(offset, _)| *offset);
        for (offset, mut diagnostic) in self.found {
            cursor.advance(&declarations.text[std::mem::replace(&mut counted, offset)..offset]);
            diagnostic.position = Some(cursor.position);
            diagnostic.file = Some(declarations.origin.label.clone());
            all.push(diagnostic);
        }
        all.sort_by_key(|diagnostic| diagnostic.position);
        all
    }

    fn warn(&mut self, code: Code, offset: usize, message: &str) {
        self.found.push((offset, Diagnostic::new(Severity::Warning, code, message)));
    }

    /// Microsoft's validator loads every namespace that a schema declares, used or not.
    fn cycle(&mut self, library: &Library) {
        let own = &self.schema.declarations;
        let (mut seen, mut pending) = (HashSet::new(), vec![own.clone()]);
        while let Some(user) = pending.pop() {
            let declared =
                user.namespaces.iter().flat_map(|(_, name)| library.find(name, Some(&user)));
            let used = library.compile(&user).into_iter().flat_map(|schema| {
                schema.imports.iter().map(|import| import.declarations.clone()).collect::<Vec<_>>()
            });
            for import in declared.chain(used).filter(|import| seen.insert(import.key)) {
                if import.key == own.key {
                    let cause = if user.key == own.key {
                        "imports itself".into()
                    } else {
                        format!("and `{}` depend on each other", user.origin.file_name)
                    };
                    let message =
                        format!("this schema {cause}, which crashes Microsoft's validator");
                    return self.warn(Code::CyclicImport, own.offset, &message);
                }
                pending.push(import);
            }
        }
    }

    fn name(&mut self) {
        let (declarations, file_name) = (&self.schema.declarations, self.schema.file_name());
        let differs = |name: &&String| {
            !name.eq_ignore_ascii_case(files::stem(file_name))
                && !name.eq_ignore_ascii_case(file_name)
        };
        if let Some(name) = declarations.name.as_ref().filter(differs) {
            let message = format!(
                "the schema is named {} but its file is `{file_name}`; documents must use the file's name",
                quoted(name)
            );
            self.warn(Code::NameMismatch, declarations.offset, &message);
        }
    }

    fn fixed_values(&mut self, element: &Element) {
        for attribute in &element.attributes {
            if let Some(value) = attribute.fixed_value() {
                let message = format!(
                    "`{}` is required and has a default, so its value is fixed at {} and it may be left out; drop one of the two unless that is meant",
                    attribute.qualified_name(),
                    quoted(value)
                );
                self.warn(Code::AccidentalFixedValue, attribute.offset, &message);
            }
        }
    }

    fn occurrence(&mut self, element: &ElementType, group: &Group) {
        for member in &group.members {
            let is_many = group.order == Order::Many
                || matches!(&member.item, Item::Group(inner) if inner.order == Order::Many);
            if is_many && (member.optional == Some(false) || member.repeated == Some(false)) {
                let cause = if element.content == Content::Mixed {
                    "mixed content"
                } else {
                    "`order=\"many\"`"
                };
                let message = format!(
                    "{cause} ignores minOccurs and maxOccurs: this may occur any number of times in `{}`",
                    element.name
                );
                self.warn(Code::IgnoredOccurrence, member.offset, &message);
            }
            if let Item::Group(inner) = &member.item {
                self.occurrence(element, inner);
            }
        }
    }

    /// The elements of all schemas, each with a test of whether a prefix of theirs means this one.
    /// It goes by file name, so that an edited copy of a bundled schema keeps its users.
    fn uses<'s>(&'s self) -> impl Iterator<Item = (&'s Element, impl Fn(&str) -> bool + 's)> {
        let users = self.users.iter().filter(|user| {
            user.key == self.schema.key
                || !user.file_name().eq_ignore_ascii_case(self.schema.file_name())
        });
        users.flat_map(move |user| {
            let means_this = move |prefix: &str| match user
                .imports
                .iter()
                .find(|import| import.prefix == prefix)
            {
                Some(import) => import
                    .declarations
                    .origin
                    .file_name
                    .eq_ignore_ascii_case(self.schema.file_name()),
                None => prefix.is_empty() && user.key == self.schema.key,
            };
            user.elements.iter().map(move |element| (element, means_this))
        })
    }

    fn unused_attribute_types(&mut self) {
        let mut used = HashSet::new();
        for (element, means_this) in self.uses() {
            used.extend(
                element
                    .attributes
                    .iter()
                    .filter(|a| !a.local && means_this(&a.prefix))
                    .map(|a| a.name.clone()),
            );
        }
        for declaration in self
            .schema
            .declarations
            .attribute_types
            .items
            .iter()
            .filter(|declaration| !used.contains(&declaration.name))
        {
            self.warn(
                Code::UnusedDeclaration,
                declaration.offset,
                &format!("no element uses the attribute type `{}`", declaration.name),
            );
        }
    }

    /// Any element may be a root, so the one that holds the most others is taken to be meant as one.
    fn unused_element_types(&mut self) {
        let mut used = HashSet::new();
        for (element, means_this) in self.uses() {
            used.extend(
                element
                    .children
                    .iter()
                    .filter(|child| means_this(&child.prefix))
                    .map(|child| child.name.clone()),
            );
        }
        let unused: Vec<_> =
            self.schema.roots().into_iter().filter(|root| !used.contains(&root.name)).collect();
        let main =
            unused.iter().max_by_key(|root| self.reach(root)).filter(|root| self.reach(root) > 1);
        for element in
            unused.iter().filter(|element| main.is_some_and(|main| main.index != element.index))
        {
            let message = format!(
                "no element contains `{}`, so it can only be a root or open content",
                element.name
            );
            self.warn(
                Code::UnusedDeclaration,
                self.schema.declarations.element_types.items[element.index].offset,
                &message,
            );
        }
    }

    /// How many element types of this schema can occur within one, itself included.
    fn reach(&self, root: &Element) -> usize {
        let (mut seen, mut pending) = (HashSet::new(), vec![root.index]);
        while let Some(index) = pending.pop() {
            if seen.insert(index) {
                pending.extend(
                    self.schema.elements[index]
                        .children
                        .iter()
                        .filter(|child| child.schema == self.schema.key)
                        .map(|child| child.index),
                );
            }
        }
        seen.len()
    }
}
