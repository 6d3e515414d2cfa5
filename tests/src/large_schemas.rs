//! Schemas whose types are as large or as deep as the generator has to bear.

fn schema(attributes: usize, elements: impl Iterator<Item = (String, String)>) -> String {
    let each = |pattern: &str| {
        (0..attributes).map(|number| pattern.replace('#', &number.to_string())).collect::<String>()
    };
    let uses = each("<attribute type='a#'/>");
    let element = |(name, children): (String, String)| {
        let content = if children.is_empty() { "empty" } else { "eltOnly" };
        format!(
            "<ElementType name='{name}' content='{content}' model='closed'>{uses}{children}</ElementType>"
        )
    };
    let body = each("<AttributeType name='a#'/>") + &elements.map(element).collect::<String>();
    format!("<Schema xmlns='urn:schemas-microsoft-com:xml-data'>{body}</Schema>")
}

fn optional(name: String) -> String {
    format!("<element type='{name}' minOccurs='0'/>")
}

/// `Root` has four optional children `L0x0` to `L0x3`, and so have they, for this many levels.
pub fn wide(levels: usize, attributes: usize) -> String {
    let children = |level: usize| {
        (0..4).filter(|_| level < levels).map(|x| optional(format!("L{level}x{x}"))).collect()
    };
    let inner = (0..levels)
        .flat_map(|level| (0..4).map(move |x| (format!("L{level}x{x}"), children(level + 1))));
    schema(attributes, [("Root".into(), children(0))].into_iter().chain(inner))
}

/// `E0` may hold `E1`, and so on.
pub fn chain(length: usize) -> String {
    let next = |number: usize| {
        if number + 1 < length { optional(format!("E{}", number + 1)) } else { String::new() }
    };
    schema(1, (0..length).map(|number| (format!("E{number}"), next(number))))
}

/// Each of `E0`, `E1` and so on may hold any number of each.
pub fn web(size: usize, attributes: usize) -> String {
    let all: String = (0..size).map(|number| format!("<element type='E{number}'/>")).collect();
    schema(
        attributes,
        (0..size)
            .map(|number| (format!("E{number}"), format!("<group order='many'>{all}</group>"))),
    )
}
