//! From evidence to the text of schemas.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use fdt_xdr::files;
use fdt_xdr::model::free_prefix;
use fdt_xdr::output::MARKER;
use fdt_xdr::text::{escaped, is_ncname, join_name};

use super::evidence::{Element, Evidence, Member, Values, Vocabulary, without_extension};

/// A missing attribute is an error, so one is required only if this many elements all had it.
const REQUIRED_OCCURRENCES: usize = 50;
const REQUIRED_DOCUMENTS: usize = 10;
/// A second child is only a warning, so fewer parents show that there is at most one.
const SINGLE_PARENTS: usize = 5;
/// The work for a sequence of optional children grows with the square of their number.
const MAX_SEQUENCE: usize = 200;

/// The name and text of each schema file.
pub(super) fn schemas(evidence: &Evidence) -> Vec<(String, String)> {
    let imports = acyclic_imports(evidence);
    let write = |(key, vocabulary): (&String, &Vocabulary)| {
        let name = spelling(evidence, key);
        let writer =
            Writer { evidence, prefixes: prefixes(evidence, &imports[&**key]), out: String::new() };
        // A schema is also found by its `Schema name`, and tools look only at these two extensions.
        let extension = if files::is_xml(Path::new(name)) { "" } else { ".xml" };
        let stem = without_extension(name);
        let file_name =
            if extension.is_empty() { name.to_owned() } else { [stem, extension].concat() };
        (file_name, writer.schema(stem, vocabulary))
    };
    evidence.vocabularies.iter().map(write).collect()
}

fn spelling<'e>(evidence: &'e Evidence, key: &'e str) -> &'e str {
    evidence.spellings[key]
        .0
        .iter()
        .min_by_key(|name| !files::is_xml(Path::new(name)))
        .map_or(key, String::as_str)
}

/// Microsoft's validator crashes on schemas that import each other, so an import that would close
/// a cycle is left out. The elements that needed it are open instead.
fn acyclic_imports(evidence: &Evidence) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut imports: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for (key, vocabulary) in &evidence.vocabularies {
        let members = vocabulary
            .elements
            .values()
            .flat_map(|element| element.attributes.keys().chain(element.children.keys()));
        let mut wanted: BTreeSet<_> = members.filter_map(|(schema, _)| schema.as_deref()).collect();
        wanted.retain(|&import| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![import]);
            while let Some(next) = pending.pop() {
                pending.extend(
                    imports.get(next).filter(|_| !seen.contains(next)).into_iter().flatten(),
                );
                seen.insert(next);
            }
            !seen.contains(&**key)
        });
        imports.insert(key, wanted);
    }
    imports
}

fn prefixes<'e>(evidence: &Evidence, imports: &BTreeSet<&'e str>) -> BTreeMap<&'e str, String> {
    let mut taken = Vec::new();
    let choose = |&key: &&'e str| {
        let from_name = Some(key.trim_end_matches("schema"))
            .filter(|name| is_ncname(name) && !name.starts_with("xml"));
        let wanted = evidence.spellings[key].1.first().map(String::as_str).or(from_name);
        let prefix = free_prefix(wanted.unwrap_or("other"), &taken, &["dt", "meta"]);
        taken.push(Some(prefix.clone()));
        (key, prefix)
    };
    imports.iter().map(choose).collect()
}

fn type_of(values: &Values) -> &'static str {
    if values.has_other_than_numbers { "string" } else { "number" }
}

/// The children in an order that all samples agree with, if there is one.
fn sequence(element: &Element) -> Option<Vec<&Member>> {
    let mut waiting: BTreeMap<_, usize> = element.children.keys().map(|child| (child, 0)).collect();
    let mut followers: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (before, after) in &element.successions {
        *waiting.entry(after).or_default() += 1;
        followers.entry(before).or_default().push(after);
    }
    let mut ready: BTreeSet<_> =
        waiting.iter().filter(|(_, count)| **count == 0).map(|(child, _)| *child).collect();
    let mut order = Vec::new();
    while let Some(child) = ready.pop_first() {
        order.push(child);
        for after in followers.remove(child).unwrap_or_default() {
            let count = waiting.entry(after).or_default();
            *count -= 1;
            ready.extend((*count == 0).then_some(after));
        }
    }
    (order.len() == element.children.len()).then_some(order)
}

struct Writer<'e> {
    evidence: &'e Evidence,
    prefixes: BTreeMap<&'e str, String>,
    out: String,
}

impl Writer<'_> {
    /// `None` if its schema is not imported.
    fn reference(&self, (schema, name): &Member) -> Option<String> {
        let prefix =
            schema.as_deref().map_or(Some(""), |key| self.prefixes.get(key).map(String::as_str))?;
        Some(join_name(prefix, name))
    }

    fn schema(mut self, name: &str, vocabulary: &Vocabulary) -> String {
        _ = writeln!(
            self.out,
            "<?xml version=\"1.0\"?>\n<!-- {MARKER} infer. To keep your own changes, remove this line. -->"
        );
        _ = writeln!(self.out, "<Schema name=\"{}\"", escaped(name));
        self.out += "    xmlns=\"urn:schemas-microsoft-com:xml-data\"\n    xmlns:dt=\"urn:schemas-microsoft-com:datatypes\"\n";
        for (key, prefix) in &self.prefixes {
            _ = writeln!(
                self.out,
                "    xmlns:{prefix}=\"x-schema:{}\"",
                escaped(spelling(self.evidence, key))
            );
        }
        self.out += "    xmlns:meta=\"urn:fdt-rs:schema\"\n    meta:reconstructed=\"yes\"\n    meta:source=\"sample documents\">\n";
        for (name, values) in &vocabulary.attributes {
            _ = writeln!(
                self.out,
                "  <AttributeType name=\"{name}\" dt:type=\"{}\"/>",
                type_of(values)
            );
        }
        vocabulary.elements.iter().for_each(|(name, element)| self.element(name, element));
        self.out + "</Schema>\n"
    }

    fn element(&mut self, name: &str, element: &Element) {
        let mut members = element.attributes.keys().chain(element.children.keys());
        let is_open =
            element.has_foreign_content || members.any(|member| self.reference(member).is_none());
        let has_children = element.children.keys().any(|child| self.reference(child).is_some());
        let order =
            sequence(element).filter(|own| element.text.is_none() && own.len() <= MAX_SEQUENCE);
        let content = match &element.text {
            None if has_children && order.is_some() => "content=\"eltOnly\"".into(),
            None if has_children => "content=\"eltOnly\" order=\"many\"".into(),
            // An empty element refuses even a line break, and neither it nor a text can be open.
            None if !is_open && !element.has_white_space => "content=\"empty\"".into(),
            Some(values) if !is_open && !has_children => {
                format!("content=\"textOnly\" dt:type=\"{}\"", type_of(values))
            }
            _ => "content=\"mixed\"".into(),
        };
        let model = if is_open { "open" } else { "closed" };
        _ = writeln!(self.out, "\n  <ElementType name=\"{name}\" {content} model=\"{model}\">");

        let mut attributes: Vec<_> = element.attributes.iter().collect();
        attributes.sort_by_key(|(_, usage)| usage.place);
        for (member, usage) in attributes {
            let Some(reference) = self.reference(member) else { continue };
            let is_required = usage.occurrences == element.occurrences
                && element.occurrences >= REQUIRED_OCCURRENCES
                && element.documents >= REQUIRED_DOCUMENTS
                && !usage.has_quirk
                && !usage.has_default;
            let required = if is_required { "yes" } else { "no" };
            let quirk = if usage.has_quirk { " meta:lenient=\"yes\"" } else { "" };
            _ = writeln!(
                self.out,
                "    <attribute type=\"{reference}\" required=\"{required}\"{quirk}/>"
            );
        }
        for member in order.clone().unwrap_or_else(|| element.children.keys().collect()) {
            let (Some(reference), usage) = (self.reference(member), &element.children[member])
            else {
                continue;
            };
            let occurrence = match order {
                None => "",
                Some(_) if usage.repeats || usage.parents < SINGLE_PARENTS => {
                    " minOccurs=\"0\" maxOccurs=\"*\""
                }
                Some(_) => " minOccurs=\"0\" maxOccurs=\"1\"",
            };
            _ = writeln!(self.out, "    <element type=\"{reference}\"{occurrence}/>");
        }
        self.out += "  </ElementType>\n";
    }
}
