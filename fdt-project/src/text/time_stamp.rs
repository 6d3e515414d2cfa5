//! The time that a log gives for an entry.

/// The first time of day in a text, with the date before it and the zone after it, if it has those.
pub(super) fn find(text: &[u8]) -> Option<String> {
    let is_digit = |at: usize| text.get(at).is_some_and(u8::is_ascii_digit);
    let fits = |at: usize, shape: &[u8]| {
        let fits = |(index, &wanted): (usize, &u8)| match wanted {
            b'9' => is_digit(at + index),
            _ => text.get(at + index) == Some(&wanted),
        };
        shape.iter().enumerate().all(fits)
    };
    memchr::memchr_iter(b':', text).filter(|&colon| colon > 0).find_map(|colon| {
        let mut start = colon - 1 - usize::from(colon > 1 && is_digit(colon - 2));
        let mut end = colon + 6;
        // A MAC address has more of these.
        let is_longer = fits(end, b":9") && !fits(end, b":999")
            || (start > 0 && text[start - 1] == b':' && start > 1 && is_digit(start - 2));
        (fits(colon - 1, b"9:99:99") && !is_longer).then_some(())?;
        if [b".9", b",9", b":9"].iter().any(|shape| fits(end, *shape))
            && (text[end] != b',' || fits(end, b",999 "))
        {
            end = (end + 1..).find(|&at| !is_digit(at))?;
        }
        let zones: [&[u8]; 5] = [b"Z", b"+99:99", b"-99:99", b" AM", b" PM"];
        end += zones.iter().find(|zone| fits(end, zone)).map_or(0, |zone| zone.len());
        let dates: [&[u8]; 5] =
            [b"9999-99-99T", b"9999-99-99 ", b"9999/99/99 ", b"99.99.9999 ", b"99/99/9999 "];
        start = start
            .checked_sub(11)
            .filter(|&at| dates.iter().any(|date| fits(at, date)))
            .unwrap_or(start);
        Some(String::from_utf8_lossy(&text[start..end]).into())
    })
}
