//! Lists of coefficients as Sage, PARI and Magma write them.

/// The calls that make a curve from a list.
const CONSTRUCTORS: [&str; 2] = ["ellinit", "EllipticCurve"];

/// The entries of the list, without the brackets or the call around it.
pub(crate) fn entries(text: &str) -> Vec<&str> {
    let text = text.trim().trim_end_matches(';').trim_end();
    let mut calls = CONSTRUCTORS.iter().filter_map(|name| text.strip_prefix(name));
    let mut list = calls.find_map(|rest| enclosed(rest.trim_start())).unwrap_or(text);
    // The list may be the only argument of a call, so up to two pairs of brackets hold it.
    for _ in 0..2 {
        list = enclosed(list).unwrap_or(list);
    }
    let (mut entries, mut start) = (Vec::new(), 0);
    for (position, _) in outermost(list).filter(|&(_, c)| c == ',') {
        entries.push(&list[start..position]);
        start = position + 1;
    }
    entries.extend(Some(&list[start..]).filter(|last| !last.trim().is_empty()));
    entries
}

/// What stands inside, if one pair of brackets spans the whole text.
fn enclosed(text: &str) -> Option<&str> {
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    let inside = [('(', ')'), ('[', ']')].into_iter().find_map(inside)?;
    (outermost(text).next()?.0 == text.len() - 1).then(|| inside.trim())
}

/// The characters after which no bracket is open, with their positions.
fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0usize;
    text.char_indices().filter(move |(_, c)| {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}
