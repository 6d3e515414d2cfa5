//! From checked schemas to shapes.

use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::datatype::{Datatype, Kind};
use fdt_xdr::declarations::{Content, Key, Late};
use fdt_xdr::model::{Element, Particle, Schema, Term};
use fdt_xdr::text::join_name;

use super::{
    Choice, Count, Enumeration, Field, Module, Role, Struct, Type, Unit, graph, layout, paths,
    value_type,
};
use crate::Error;
use crate::names::{Named, Renames, Request, Scope, field_name, type_name};

/// The variant of an open enumeration for the values that it does not list.
pub(crate) const UNLISTED: &str = "Unlisted";

pub(crate) fn modules(
    units: Vec<Unit>,
    renames: &Renames,
    boxed: &[String],
) -> Result<Vec<Module>, Error> {
    // External modules are named exactly as the runtime named them.
    let no_renames = Renames::default();
    let own_files: Vec<_> =
        units.iter().filter(|unit| !unit.is_external).map(|unit| unit.path.as_str()).collect();
    let bundled_files: Vec<_> = xdr_schemas::FILES.iter().map(|file| file.path).collect();
    let (own, bundled) = (
        paths::module_paths(&own_files, renames)?,
        paths::module_paths(&bundled_files, &no_renames)?,
    );
    let paths: Vec<_> = units
        .iter()
        .map(|unit| if unit.is_external { &bundled } else { &own }[unit.path.as_str()].clone())
        .collect();

    let mut exports = Exports::default();
    let mut builders = Vec::new();
    for (index, (unit, path)) in units.into_iter().zip(paths).enumerate() {
        let renames = if unit.is_external { &no_renames } else { renames };
        let names = path.iter().filter_map(|aliases| aliases.last().cloned()).collect();
        let module = Module {
            unit,
            path: names,
            structs: Vec::new(),
            choices: Vec::new(),
            groups: Vec::new(),
            enumerations: Vec::new(),
        };
        let mut builder = Builder {
            schema: module.unit.schema.clone(),
            module,
            scope: Scope::of_module(path, renames),
            renames,
            index,
        };
        let elements = builder.export(&mut exports)?;
        builders.push((builder, elements));
    }

    let mut modules = Vec::new();
    for (mut builder, names) in builders {
        for (element, name) in builder.schema.clone().elements.iter().zip(names) {
            builder.element(element, name, &exports)?;
        }
        modules.push(builder.module);
    }
    layout::box_as_asked(&mut modules, boxed)?;
    layout::lay_out(&mut modules);
    graph::find_floats(&mut modules);
    Ok(modules)
}

/// What one schema can use of another.
#[derive(Default)]
struct Exports {
    modules: HashMap<Key, usize>,
    element_names: Vec<Vec<String>>,
    enumerations: HashMap<(Key, String), Type>,
}

struct Builder<'r> {
    module: Module,
    schema: Arc<Schema>,
    index: usize,
    scope: Scope<'r>,
    renames: &'r Renames,
}

/// A field that has no name yet.
struct Draft {
    request: Request,
    role: Role,
    of: Type,
    count: Count,
}

/// The element whose content is being shaped.
#[derive(Clone, Copy)]
struct Owner<'a> {
    element: &'a Element,
    name: &'a str,
    exports: &'a Exports,
}

impl Builder<'_> {
    /// Names the elements and the global enumerations, which get the first choice of names.
    fn export(&mut self, exports: &mut Exports) -> Result<Vec<Named>, Error> {
        let schema = self.schema.clone();
        let requests = schema
            .elements
            .iter()
            .map(|element| Request::new(&element.name, type_name(&element.name)));
        let elements = self.scope.name_all(requests.collect())?;
        exports.modules.insert(schema.key, self.index);
        exports.element_names.push(elements.iter().map(|named| named.name.clone()).collect());
        for attribute in schema
            .declarations
            .attribute_types
            .items
            .iter()
            .filter(|a| a.datatype.kind == Kind::Enumeration)
        {
            let of = self.value(
                &attribute.datatype,
                &attribute.name,
                &attribute.name,
                (&attribute.description, attribute.offset),
            )?;
            exports.enumerations.insert((schema.key, attribute.name.clone()), of);
        }
        Ok(elements)
    }

    /// The type of a value. An enumeration is added to the module, named after `words`.
    fn value(
        &mut self,
        datatype: &Datatype,
        xml_name: &str,
        words: &str,
        (description, offset): (&str, usize),
    ) -> Result<Type, Error> {
        if datatype.kind != Kind::Enumeration {
            return Ok(Type::Value(datatype.kind));
        }
        let request = Request::new(&format!("@{xml_name}"), type_name(words))
            .or(type_name(&format!("{words} Kind")));
        let Named { name, path } = self.scope.name(request)?;
        let mut scope = Scope::of_type(path, self.renames);
        if datatype.open {
            scope.reserve(UNLISTED);
        }
        let names = scope.name_all(
            datatype.values.iter().map(|value| Request::new(value, type_name(value))).collect(),
        )?;
        self.module.enumerations.push(Enumeration {
            name,
            xml_name: xml_name.into(),
            offset,
            description: description.into(),
            variants: names
                .into_iter()
                .map(|named| named.name)
                .zip(datatype.values.iter().cloned())
                .collect(),
            is_open: datatype.open,
        });
        Ok(Type::Enumeration { module: self.index, index: self.module.enumerations.len() - 1 })
    }

    fn element(
        &mut self,
        element: &Element,
        Named { name, path }: Named,
        exports: &Exports,
    ) -> Result<(), Error> {
        let (mut drafts, mut late) = (Vec::new(), Vec::new());
        for (index, attribute) in element.attributes.iter().enumerate() {
            let key = (attribute.schema.unwrap_or(element.schema), attribute.name.clone());
            let of = match exports.enumerations.get(&key).filter(|_| !attribute.local) {
                Some(&global) => global,
                None => {
                    let words = format!("{name} {}", type_name(&attribute.name));
                    self.value(
                        attribute.datatype(),
                        &attribute.name,
                        &words,
                        (&attribute.declaration.description, attribute.offset),
                    )?
                }
            };
            let qualified = if attribute.prefix.is_empty() {
                format!("{} attribute", attribute.name)
            } else {
                attribute.qualified_name()
            };
            let request = Request::new(&attribute.name, field_name(&attribute.name))
                .or(field_name(&qualified));
            if attribute.late { &mut late } else { &mut drafts }.push(Draft {
                request,
                role: Role::Attribute(index),
                of,
                count: if attribute.required { Count::One } else { Count::Optional },
            });
        }
        if let Some(datatype) = element.datatype() {
            let of = self.value(
                datatype,
                &element.name,
                &format!("{name} Kind"),
                ("", self.schema.declarations.element_types.items[element.index].offset),
            )?;
            let count = if datatype.kind.can_be_empty() { Count::One } else { Count::Optional };
            drafts.push(Draft {
                request: Request::new("", "value".into()).or("text".into()),
                role: Role::Text,
                of,
                count,
            });
        }

        let owner = Owner { element, name: &name, exports };
        let in_document_order;
        let items = if element.automaton.ambiguous {
            // One child of lookahead cannot tell which field is meant, so there is only one.
            let children = (0..element.children.len()).map(|child| Particle {
                term: Term::Child(child),
                optional: false,
                repeated: false,
            });
            let term = if element.children.len() == 1 {
                Term::Child(0)
            } else {
                Term::Choice(children.collect())
            };
            in_document_order =
                [Particle { term, optional: element.particle.optional, repeated: true }];
            &in_document_order
        } else {
            element.particle.top_level()
        };
        for item in items {
            let draft = self.particle(item, owner)?;
            match draft.role {
                Role::Child(child) if element.children[child].late == Late::All => late.push(draft),
                Role::Child(child) if element.children[child].late == Late::AfterFirst => {
                    let request = Request::new("", format!("further_{}", draft.request.preferred));
                    late.push(Draft { request, count: Count::Many, ..draft });
                    let count = if item.optional { Count::Optional } else { Count::One };
                    drafts.push(Draft { count, ..draft });
                }
                _ => drafts.push(draft),
            }
        }

        let mut scope = Scope::of_type(path, self.renames);
        scope.reserve("extra");
        if element.content == Content::Mixed {
            scope.reserve("text");
        }
        let mut item = self.structure(name, element, &mut scope, drafts)?;
        item.late = name_fields(&mut scope, late)?;
        self.module.structs.push(item);
        Ok(())
    }

    fn structure(
        &mut self,
        name: String,
        element: &Element,
        scope: &mut Scope<'_>,
        drafts: Vec<Draft>,
    ) -> Result<Struct, Error> {
        let fields = name_fields(scope, drafts)?;
        let required = fields.iter().filter(|field| field.count == Count::One);
        let values: Vec<_> = required
            .filter_map(|field| {
                if let Type::Value(kind) = field.of { Some(value_type(kind)) } else { None }
            })
            .collect();
        let is_easy_to_transpose =
            values.iter().any(|of| values.iter().filter(|other| *other == of).count() >= 3);
        let parts = is_easy_to_transpose
            .then(|| self.scope.name(Request::new("", suffixed(&name, "Parts"))))
            .transpose()?;
        Ok(Struct {
            name,
            element: element.index,
            fields,
            late: Vec::new(),
            parts_name: parts.map(|named| named.name),
            is_eq: true,
            size: 0,
            clone_room: None,
        })
    }

    fn particle(&mut self, particle: &Particle, owner: Owner<'_>) -> Result<Draft, Error> {
        let count = match (particle.optional, particle.repeated) {
            (false, false) => Count::One,
            (true, false) => Count::Optional,
            (true, true) => Count::Many,
            (false, true) => Count::AtLeastOne,
        };
        let (request, role, of) = match &particle.term {
            Term::Child(index) => {
                let child = &owner.element.children[*index];
                let request = Request::new(&child.name, field_name(&child.name))
                    .or(field_name(&format!("{} element", child.qualified_name())));
                (
                    request,
                    Role::Child(*index),
                    Type::Element {
                        module: owner.exports.modules[&child.schema],
                        index: child.index,
                        boxed: false,
                    },
                )
            }
            Term::Choice(members) => {
                let (field, suffix) =
                    if particle.repeated { ("items", "Item") } else { ("content", "Content") };
                (Request::new("", field.into()), Role::Group, self.choice(members, suffix, owner)?)
            }
            Term::Sequence(members) => {
                let words = format!("{} Group", first_child(particle, owner.element));
                let Named { name, path } =
                    self.scope.name(Request::new("", suffixed(owner.name, &type_name(&words))))?;
                let drafts = members
                    .iter()
                    .map(|member| self.particle(member, owner))
                    .collect::<Result<_, _>>()?;
                let group = self.structure(
                    name,
                    owner.element,
                    &mut Scope::of_type(path, self.renames),
                    drafts,
                )?;
                self.module.groups.push(group);
                (
                    Request::new("", field_name(&words)),
                    Role::Group,
                    Type::Group(self.module.groups.len() - 1),
                )
            }
        };
        Ok(Draft { request, role, of, count })
    }

    fn choice(
        &mut self,
        members: &[Particle],
        suffix: &str,
        owner: Owner<'_>,
    ) -> Result<Type, Error> {
        let Named { name, path } =
            self.scope.name(Request::new("", suffixed(owner.name, suffix)))?;
        let mut drafts = Vec::new();
        for member in members {
            let mut draft = self.particle(member, owner)?;
            // That a choice may be left out is said by its field, not by its variants.
            draft.count = if member.repeated { Count::AtLeastOne } else { Count::One };
            draft.request = match (draft.role, draft.of) {
                (Role::Child(child), Type::Element { module, index, .. }) => {
                    let (child, name) = (
                        &owner.element.children[child],
                        &owner.exports.element_names[module][index],
                    );
                    Request::new(&child.name, name.clone())
                        .or(type_name(&join_name(&child.prefix, name)))
                }
                _ => Request::new("", type_name(&draft.request.preferred)),
            };
            drafts.push(draft);
        }
        let variants = name_fields(&mut Scope::of_type(path, self.renames), drafts)?;
        self.module.choices.push(Choice {
            name,
            element: owner.element.index,
            variants,
            is_eq: true,
        });
        Ok(Type::Choice(self.module.choices.len() - 1))
    }
}

fn suffixed(name: &str, suffix: &str) -> String {
    [name.trim_end_matches('_'), suffix].concat()
}

fn first_child<'e>(particle: &Particle, element: &'e Element) -> &'e str {
    match (&particle.term, particle.members().first()) {
        (Term::Child(index), _) => &element.children[*index].name,
        (_, first) => first.map_or("", |first| first_child(first, element)),
    }
}

fn name_fields(scope: &mut Scope<'_>, drafts: Vec<Draft>) -> Result<Vec<Field>, Error> {
    let (requests, rest): (Vec<_>, Vec<_>) = drafts
        .into_iter()
        .map(|draft| (draft.request, (draft.role, draft.of, draft.count)))
        .unzip();
    let named = scope.name_all(requests)?.into_iter().zip(rest);
    Ok(named
        .map(|(named, (role, of, count))| Field { name: named.name, role, of, count })
        .collect())
}
