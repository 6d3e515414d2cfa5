//! XML names and values whose Rust names do not show which is which, as `MV` for `mV`.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_codegen::shape::{self, Role, type_name};
use fdt_xdr::model::Schema;

/// Something that gets a name: in XML, in Rust, and where it is declared.
type Named<'m> = (&'m str, &'m str, usize);

/// Each problem of the first schema, with its offset.
pub(super) fn confusable(closure: &[Arc<Schema>]) -> Vec<(usize, String)> {
    let Ok(module) = shape::first_module(closure) else { return Vec::new() };
    let (schema, mut found) = (&closure[0], Vec::new());
    let declarations = &schema.declarations.element_types.items;
    let types = declarations
        .iter()
        .zip(&module.structs)
        .map(|(xml, item)| (&*xml.name, &*item.name, xml.offset));
    within("", types.collect(), &mut found);
    for (element, item) in schema.elements.iter().zip(&module.structs) {
        let fields = item.fields.iter().filter_map(|field| match field.role {
            Role::Attribute(index) => Some((
                &*element.attributes[index].name,
                &*field.name,
                element.attributes[index].offset,
            )),
            _ => None,
        });
        within(&format!("{}::", item.name), fields.collect(), &mut found);
    }
    for enumeration in &module.enumerations {
        let variants = enumeration
            .variants
            .iter()
            .map(|(name, value)| (&**value, &**name, enumeration.offset));
        within(&format!("{}::", enumeration.name), variants.collect(), &mut found);
    }
    found
}

fn within(owner: &str, members: Vec<Named<'_>>, found: &mut Vec<(usize, String)>) {
    let mut first_alike = HashMap::new();
    for member @ (xml, rust, offset) in members {
        let (other_xml, other_rust, _) =
            *first_alike.entry(type_name(xml).to_lowercase()).or_insert(member);
        if other_xml != xml {
            // A rename takes either name, so one must be given that the other member has not.
            let path = [
                (other_xml, [xml, rust]),
                (other_rust, [xml, rust]),
                (xml, [other_xml, other_rust]),
                (rust, [other_xml, other_rust]),
            ]
            .into_iter()
            .find(|(name, others)| !others.contains(name) && !name.contains("::"))
            .map_or(rust, |(name, _)| name);
            found.push((offset, format!(
                "`{owner}{other_rust}` is `{other_xml}` and `{owner}{rust}` is `{xml}`, which is easily mixed up; choose a name with `--rename {owner}{path}=NAME` or `Config::rename`"
            )));
        }
    }
}
