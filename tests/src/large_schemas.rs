//! Schemas whose types are as large or as deep as the generator has to bear.

/// How many children each inner element of [`wide`] has.
const WIDTH: usize = 4;

struct ElementType {
    name: String,
    /// The XDR of its content model.
    children: String,
}

/// A schema in which every element has the attributes `a0`, `a1` and so on.
fn schema(attributes: usize, elements: Vec<ElementType>) -> String {
    let mut declarations = String::new();
    let mut attribute_uses = String::new();
    for number in 0..attributes {
        declarations += &format!("<AttributeType name='a{number}'/>");
        attribute_uses += &format!("<attribute type='a{number}'/>");
    }

    for ElementType { name, children } in elements {
        let content = if children.is_empty() { "empty" } else { "eltOnly" };
        declarations += &format!(
            "<ElementType name='{name}' content='{content}' model='closed'>{attribute_uses}{children}</ElementType>"
        );
    }
    format!("<Schema xmlns='urn:schemas-microsoft-com:xml-data'>{declarations}</Schema>")
}

fn optional(name: &str) -> String {
    format!("<element type='{name}' minOccurs='0'/>")
}

/// `Root` has four optional children `L0x0` to `L0x3`, and so have they, for this many levels.
pub fn wide(levels: usize, attributes: usize) -> String {
    let names = |level: usize| (0..WIDTH).map(move |column| format!("L{level}x{column}"));
    let children = |level: usize| {
        if level < levels {
            names(level).map(|name| optional(&name)).collect()
        } else {
            String::new()
        }
    };

    let mut elements = vec![ElementType { name: "Root".into(), children: children(0) }];
    for level in 0..levels {
        for name in names(level) {
            elements.push(ElementType { name, children: children(level + 1) });
        }
    }
    schema(attributes, elements)
}

/// `E0` may hold `E1`, and so on.
pub fn chain(length: usize) -> String {
    let element = |number: usize| {
        let next = number + 1;
        let children = if next < length { optional(&format!("E{next}")) } else { String::new() };
        ElementType { name: format!("E{number}"), children }
    };
    schema(1, (0..length).map(element).collect())
}

/// Each of `E0`, `E1` and so on may hold any number of each.
pub fn web(size: usize, attributes: usize) -> String {
    let members: String = (0..size).map(|number| format!("<element type='E{number}'/>")).collect();
    let element = |number: usize| ElementType {
        name: format!("E{number}"),
        children: format!("<group order='many'>{members}</group>"),
    };
    schema(attributes, (0..size).map(element).collect())
}
