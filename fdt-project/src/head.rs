//! The first characters of a file, which tell what kind it is.

/// How many bytes at the start of a file are looked at for its root element.
const HEAD_SIZE: usize = 4096;

/// The ASCII characters at the start of a file. Without the zeros, they are the same in UTF-16 as
/// in any other encoding.
pub(crate) fn head(bytes: &[u8]) -> String {
    let ascii = bytes.iter().take(HEAD_SIZE).filter(|&&byte| byte != 0 && byte.is_ascii());
    ascii.map(|&byte| char::from(byte)).collect::<String>().trim_start().into()
}

/// The name of the first element, if the text starts as XML. It is empty if the prolog does not
/// end within the text.
pub(crate) fn root(head: &str) -> Option<&str> {
    let mut rest = head;
    loop {
        let markup = rest.trim_start().strip_prefix('<')?;
        let closing = if markup.starts_with("!--") {
            "-->"
        } else if markup.starts_with(['?', '!']) {
            ">"
        } else {
            let ends_name = |next: char| next.is_whitespace() || next == '>' || next == '/';
            return markup.split(ends_name).next();
        };
        let Some((_, after_markup)) = markup.split_once(closing) else { return Some("") };
        rest = after_markup;
    }
}
