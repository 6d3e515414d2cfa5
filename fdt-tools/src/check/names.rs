//! XML names and values whose Rust names do not show which is which, as `MV` for `mV`.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_codegen::shape::{self, Enumeration, Role, Struct, type_name};
use fdt_runtime::Code;
use fdt_xdr::model::{Element, Schema};

use super::problem::Problem;

/// A type, a field or a variant, with its name in both languages.
#[derive(Clone, Copy)]
struct Member<'m> {
    xml_name: &'m str,
    rust_name: &'m str,
    /// Where the schema declares it.
    offset: usize,
}

impl Member<'_> {
    fn is_called(&self, name: &str) -> bool {
        self.xml_name == name || self.rust_name == name
    }
}

/// The confusable names in the code that is generated for the first schema of a closure.
pub(super) fn confusable(closure: &[Arc<Schema>]) -> Vec<Problem> {
    let Ok(module) = shape::first_module(closure) else { return Vec::new() };
    let schema = &closure[0];

    let mut problems = confusable_among("", types(schema, &module.structs));
    for (element, structure) in schema.elements.iter().zip(&module.structs) {
        let owner = format!("{}::", structure.name);
        problems.extend(confusable_among(&owner, attribute_fields(element, structure)));
    }
    for enumeration in &module.enumerations {
        let owner = format!("{}::", enumeration.name);
        problems.extend(confusable_among(&owner, variants(enumeration)));
    }
    problems
}

fn types<'m>(schema: &'m Schema, structs: &'m [Struct]) -> impl Iterator<Item = Member<'m>> {
    let declarations = schema.declarations.element_types.items.iter();
    declarations.zip(structs).map(|(declaration, structure)| Member {
        xml_name: &declaration.name,
        rust_name: &structure.name,
        offset: declaration.offset,
    })
}

fn attribute_fields<'m>(
    element: &'m Element,
    structure: &'m Struct,
) -> impl Iterator<Item = Member<'m>> {
    structure.fields.iter().filter_map(|field| {
        let Role::Attribute(index) = field.role else { return None };
        let attribute = &element.attributes[index];
        Some(Member { xml_name: &attribute.name, rust_name: &field.name, offset: attribute.offset })
    })
}

fn variants(enumeration: &Enumeration) -> impl Iterator<Item = Member<'_>> {
    enumeration.variants.iter().map(|(rust_name, xml_name)| Member {
        xml_name,
        rust_name,
        offset: enumeration.offset,
    })
}

/// Compares the members of one scope. `owner` is what stands before each in a Rust path.
fn confusable_among<'m>(owner: &str, members: impl Iterator<Item = Member<'m>>) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut first_alike = HashMap::new();
    for member in members {
        let letters = type_name(member.xml_name).to_lowercase();
        let first = *first_alike.entry(letters).or_insert(member);
        if first.xml_name != member.xml_name {
            let Member { xml_name: other_xml, rust_name: other_rust, .. } = first;
            let Member { xml_name: xml, rust_name: rust, offset } = member;
            let path = name_for_rename(first, member);
            let message = format!(
                "`{owner}{other_rust}` is `{other_xml}` and `{owner}{rust}` is `{xml}`, which is easily mixed up; rename `{owner}{path}` when you generate"
            );
            problems.push(Problem::new(Code::ConfusableName, offset, message));
        }
    }
    problems
}

/// A rename finds its member by the XML name or the Rust name. So the advice needs a name that
/// only one of the two members has, and that does not read as a path.
fn name_for_rename<'m>(first: Member<'m>, second: Member<'m>) -> &'m str {
    for (member, other) in [(first, second), (second, first)] {
        for name in [member.xml_name, member.rust_name] {
            if !other.is_called(name) && !name.contains("::") {
                return name;
            }
        }
    }
    second.rust_name
}
