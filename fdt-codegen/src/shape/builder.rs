//! The types and fields of one module.
//!
//! Of two that want one name, the first to ask gets it. So the order of the steps here decides the
//! names in generated code, and must not change.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use fdt_xdr::datatype::{Datatype, Kind};
use fdt_xdr::declarations::{Content, Key, Late};
use fdt_xdr::model::{Element, Particle, Schema, Term};
use fdt_xdr::text::join_name;

use super::items::{
    Choice, Count, Enumeration, Field, Module, Role, Struct, Type, UNLISTED, value_type,
};
use crate::Error;
use crate::inputs::Unit;
use crate::names::{Named, PathStep, Renames, Request, Scope, field_name, type_name};

/// What one schema can use of another.
#[derive(Default)]
pub(super) struct Exports {
    /// The index of each schema's module.
    modules: HashMap<Key, usize>,
    /// For each module, the Rust names of its elements.
    element_names: Vec<Vec<String>>,
    /// The types of the global attributes that are enumerations, by schema and XML name.
    enumerations: HashMap<(Key, String), Type>,
}

pub(super) struct ModuleBuilder<'r> {
    module: Module,
    schema: Arc<Schema>,
    /// The module's index among all modules.
    index: usize,
    /// The names of the module's types.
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

/// The drafts of one element.
#[derive(Default)]
struct Members {
    fields: Vec<Draft>,
    /// The members that were declared after the type was released. They get accessors in place of a
    /// field.
    late: Vec<Draft>,
}

/// The element whose content is being shaped.
#[derive(Clone, Copy)]
struct Owner<'a> {
    element: &'a Element,
    /// The name of its struct.
    name: &'a str,
    exports: &'a Exports,
}

/// The declaration of an attribute, or of an element that holds text.
struct ValueDeclaration<'a> {
    datatype: &'a Datatype,
    xml_name: &'a str,
    description: &'a str,
    offset: usize,
}

impl<'r> ModuleBuilder<'r> {
    pub fn new(unit: Unit, index: usize, path: Vec<PathStep>, renames: &'r Renames) -> Self {
        let schema = unit.schema.clone();
        let module = Module {
            unit,
            path: path.iter().map(|step| step.name.clone()).collect(),
            structs: Vec::new(),
            choices: Vec::new(),
            groups: Vec::new(),
            enumerations: Vec::new(),
        };
        Self { module, schema, index, scope: Scope::of_module(path, renames), renames }
    }

    /// Names the elements and the global enumerations, which get the first choice of names.
    /// Returns the names of the elements.
    pub fn export(&mut self, exports: &mut Exports) -> Result<Vec<Named>, Error> {
        let schema = self.schema.clone();
        let requests = schema
            .elements
            .iter()
            .map(|element| Request::new(&element.name, type_name(&element.name)));
        let elements = self.scope.name_all(requests.collect())?;
        exports.modules.insert(schema.key, self.index);
        exports.element_names.push(elements.iter().map(|named| named.name.clone()).collect());

        for attribute in &schema.declarations.attribute_types.items {
            if attribute.datatype.kind == Kind::Enumeration {
                let declaration = ValueDeclaration {
                    datatype: &attribute.datatype,
                    xml_name: &attribute.name,
                    description: &attribute.description,
                    offset: attribute.offset,
                };
                let of = self.type_of_value(declaration, &attribute.name)?;
                exports.enumerations.insert((schema.key, attribute.name.clone()), of);
            }
        }
        Ok(elements)
    }

    /// Shapes every element, under the name that [`Self::export`] gave it.
    pub fn finish(mut self, element_names: Vec<Named>, exports: &Exports) -> Result<Module, Error> {
        let schema = self.schema.clone();
        for (element, named) in schema.elements.iter().zip(element_names) {
            self.add_element(element, named, exports)?;
        }
        Ok(self.module)
    }

    /// The type of a value. An enumeration is added to the module, and is named after `words`.
    fn type_of_value(
        &mut self,
        declaration: ValueDeclaration<'_>,
        words: &str,
    ) -> Result<Type, Error> {
        let ValueDeclaration { datatype, xml_name, description, offset } = declaration;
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
        let requests = datatype.values.iter().map(|value| Request::new(value, type_name(value)));
        let variant_names = scope.name_all(requests.collect())?.into_iter().map(|named| named.name);

        self.module.enumerations.push(Enumeration {
            name,
            xml_name: xml_name.into(),
            offset,
            description: description.into(),
            variants: variant_names.zip(datatype.values.iter().cloned()).collect(),
            is_open: datatype.open,
        });
        Ok(Type::Enumeration { module: self.index, index: self.module.enumerations.len() - 1 })
    }

    fn add_element(
        &mut self,
        element: &Element,
        named: Named,
        exports: &Exports,
    ) -> Result<(), Error> {
        let owner = Owner { element, name: &named.name, exports };
        let mut members = Members::default();
        for (index, attribute) in element.attributes.iter().enumerate() {
            let draft = self.attribute(index, owner)?;
            if attribute.late {
                members.late.push(draft);
            } else {
                members.fields.push(draft);
            }
        }
        if let Some(datatype) = element.datatype() {
            members.fields.push(self.text(datatype, owner)?);
        }
        for particle in field_particles(element).iter() {
            self.add_content(particle, owner, &mut members)?;
        }

        let mut scope = Scope::of_type(named.path, self.renames);
        scope.reserve("extra");
        if element.content == Content::Mixed {
            scope.reserve("text");
        }
        let mut shape = self.structure(named.name, element, &mut scope, members.fields)?;
        shape.late = name_fields(&mut scope, members.late)?;
        self.module.structs.push(shape);
        Ok(())
    }

    fn attribute(&mut self, index: usize, owner: Owner<'_>) -> Result<Draft, Error> {
        let attribute = &owner.element.attributes[index];
        let key = (attribute.schema.unwrap_or(owner.element.schema), attribute.name.clone());
        let of = match owner.exports.enumerations.get(&key) {
            Some(&global) if !attribute.local => global,
            _ => {
                let declaration = ValueDeclaration {
                    datatype: attribute.datatype(),
                    xml_name: &attribute.name,
                    description: &attribute.declaration.description,
                    offset: attribute.offset,
                };
                let words = format!("{} {}", owner.name, type_name(&attribute.name));
                self.type_of_value(declaration, &words)?
            }
        };

        let long_name = if attribute.prefix.is_empty() {
            format!("{} attribute", attribute.name)
        } else {
            attribute.qualified_name()
        };
        Ok(Draft {
            request: Request::new(&attribute.name, field_name(&attribute.name))
                .or(field_name(&long_name)),
            role: Role::Attribute(index),
            of,
            count: if attribute.required { Count::One } else { Count::Optional },
        })
    }

    fn text(&mut self, datatype: &Datatype, owner: Owner<'_>) -> Result<Draft, Error> {
        let declaration = ValueDeclaration {
            datatype,
            xml_name: &owner.element.name,
            description: "",
            offset: self.schema.declarations.element_types.items[owner.element.index].offset,
        };
        Ok(Draft {
            request: Request::unnamed("value".into()).or("text".into()),
            role: Role::Text,
            of: self.type_of_value(declaration, &format!("{} Kind", owner.name))?,
            count: if datatype.kind.can_be_empty() { Count::One } else { Count::Optional },
        })
    }

    /// Adds one of an element's [`field_particles`] as a field, as a late member, or as both. A
    /// late member was declared after its type was released, and is kept in `extra`.
    fn add_content(
        &mut self,
        particle: &Particle,
        owner: Owner<'_>,
        members: &mut Members,
    ) -> Result<(), Error> {
        let draft = self.particle(particle, owner)?;
        let late = match draft.role {
            Role::Child(child) => owner.element.children[child].late,
            _ => Late::None,
        };
        match late {
            Late::None => members.fields.push(draft),
            Late::All => members.late.push(draft),
            // The child was single when the type was released, so the first keeps that field.
            Late::AfterFirst => {
                let request = Request::unnamed(format!("further_{}", draft.request.preferred));
                members.late.push(Draft { request, count: Count::Many, ..draft });
                let count = if particle.optional { Count::Optional } else { Count::One };
                members.fields.push(Draft { count, ..draft });
            }
        }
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
        let parts_name = if are_easy_to_mix_up(&fields) {
            Some(self.scope.name(Request::unnamed(suffixed(&name, "Parts")))?.name)
        } else {
            None
        };
        Ok(Struct {
            name,
            element: element.index,
            fields,
            late: Vec::new(),
            parts_name,
            // These three are worked out once all modules have their types.
            is_eq: true,
            size: 0,
            clone_room: None,
        })
    }

    /// The field for a particle. A choice or sequence also adds its type to the module.
    fn particle(&mut self, particle: &Particle, owner: Owner<'_>) -> Result<Draft, Error> {
        let count = match (particle.optional, particle.repeated) {
            (false, false) => Count::One,
            (true, false) => Count::Optional,
            (true, true) => Count::Many,
            (false, true) => Count::AtLeastOne,
        };
        match &particle.term {
            Term::Child(index) => Ok(child_draft(*index, count, owner)),
            Term::Choice(members) => {
                let (field, suffix) =
                    if particle.repeated { ("items", "Item") } else { ("content", "Content") };
                let of = self.add_choice(members, suffix, owner)?;
                Ok(Draft { request: Request::unnamed(field.into()), role: Role::Group, of, count })
            }
            Term::Sequence(members) => {
                let words = format!("{} Group", first_child(particle, owner.element));
                let of = self.add_group(members, &type_name(&words), owner)?;
                let request = Request::unnamed(field_name(&words));
                Ok(Draft { request, role: Role::Group, of, count })
            }
        }
    }

    /// Adds the struct of a sequence, whose name is its owner's and the suffix.
    fn add_group(
        &mut self,
        members: &[Particle],
        suffix: &str,
        owner: Owner<'_>,
    ) -> Result<Type, Error> {
        let Named { name, path } =
            self.scope.name(Request::unnamed(suffixed(owner.name, suffix)))?;
        let mut drafts = Vec::new();
        for member in members {
            drafts.push(self.particle(member, owner)?);
        }
        let mut scope = Scope::of_type(path, self.renames);
        let group = self.structure(name, owner.element, &mut scope, drafts)?;
        self.module.groups.push(group);
        Ok(Type::Group(self.module.groups.len() - 1))
    }

    /// Adds the enum of a choice, whose name is its owner's and the suffix.
    fn add_choice(
        &mut self,
        members: &[Particle],
        suffix: &str,
        owner: Owner<'_>,
    ) -> Result<Type, Error> {
        let Named { name, path } =
            self.scope.name(Request::unnamed(suffixed(owner.name, suffix)))?;
        let mut drafts = Vec::new();
        for member in members {
            let draft = self.particle(member, owner)?;
            // That a choice may be left out is said by its field, not by its variants.
            let count = if member.repeated { Count::AtLeastOne } else { Count::One };
            drafts.push(Draft { request: variant_request(&draft, owner), count, ..draft });
        }
        let variants = name_fields(&mut Scope::of_type(path, self.renames), drafts)?;
        let element = owner.element.index;
        self.module.choices.push(Choice { name, element, variants, is_eq: true });
        Ok(Type::Choice(self.module.choices.len() - 1))
    }
}

/// The parts of an element's content model that each become one field.
fn field_particles(element: &Element) -> Cow<'_, [Particle]> {
    if !element.automaton.ambiguous {
        return element.particle.top_level().into();
    }
    // One child of lookahead cannot tell which field is meant, so all children go into one list.
    let once = |child| Particle { term: Term::Child(child), optional: false, repeated: false };
    let term = match element.children.len() {
        1 => Term::Child(0),
        count => Term::Choice((0..count).map(once).collect()),
    };
    vec![Particle { term, optional: element.particle.optional, repeated: true }].into()
}

fn child_draft(index: usize, count: Count, owner: Owner<'_>) -> Draft {
    let child = &owner.element.children[index];
    let module = owner.exports.modules[&child.schema];
    Draft {
        request: Request::new(&child.name, field_name(&child.name))
            .or(field_name(&format!("{} element", child.qualified_name()))),
        role: Role::Child(index),
        of: Type::Element { module, index: child.index, boxed: false },
        count,
    }
}

/// A child's variant is named after its type, and a group's after the field that it would be.
fn variant_request(draft: &Draft, owner: Owner<'_>) -> Request {
    let (Role::Child(child), Type::Element { module, index, .. }) = (draft.role, draft.of) else {
        return Request::unnamed(type_name(&draft.request.preferred));
    };
    let child = &owner.element.children[child];
    let name = &owner.exports.element_names[module][index];
    Request::new(&child.name, name.clone()).or(type_name(&join_name(&child.prefix, name)))
}

/// Whether `new` would take enough values of one type that a caller might swap them.
fn are_easy_to_mix_up(fields: &[Field]) -> bool {
    const TOO_MANY: usize = 3;
    let mut counts = HashMap::<&str, usize>::new();
    for field in fields {
        if field.count == Count::One
            && let Type::Value(kind) = field.of
        {
            *counts.entry(value_type(kind)).or_default() += 1;
        }
    }
    counts.values().any(|&count| count >= TOO_MANY)
}

fn suffixed(name: &str, suffix: &str) -> String {
    [name.trim_end_matches('_'), suffix].concat()
}

/// The XML name of the first child that a particle names.
fn first_child<'e>(particle: &Particle, element: &'e Element) -> &'e str {
    match &particle.term {
        Term::Child(index) => &element.children[*index].name,
        Term::Sequence(members) | Term::Choice(members) => {
            members.first().map_or("", |first| first_child(first, element))
        }
    }
}

fn name_fields(scope: &mut Scope<'_>, drafts: Vec<Draft>) -> Result<Vec<Field>, Error> {
    let mut requests = Vec::new();
    let mut fields = Vec::new();
    for Draft { request, role, of, count } in drafts {
        requests.push(request);
        fields.push(Field { name: String::new(), role, of, count });
    }
    for (field, named) in fields.iter_mut().zip(scope.name_all(requests)?) {
        field.name = named.name;
    }
    Ok(fields)
}
