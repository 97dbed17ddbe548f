//! The paths that Rust source names, in imports, expressions and macro calls alike.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

pub(super) type Path = Vec<String>;

pub(super) fn tokens(source: &str) -> Vec<TokenTree> {
    source.parse::<TokenStream>().expect("the source is Rust").into_iter().collect()
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn after_separator(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    match tokens {
        [first, second, rest @ ..] if is_mark(first, ':') && is_mark(second, ':') => Some(rest),
        _ => None,
    }
}

/// Each path of the tree `a::{b, c::d as e}` with which the tokens begin, and the name it binds.
fn leaves(tokens: &[TokenTree], mut path: Path) -> Vec<(String, Path)> {
    match tokens {
        [TokenTree::Group(group), ..] => {
            let inner: Vec<_> = group.stream().into_iter().collect();
            let branches = inner.split(|token| is_mark(token, ',')).filter(|b| !b.is_empty());
            branches.flat_map(|branch| leaves(branch, path.clone())).collect()
        }
        [first, rest @ ..] => {
            if !is_word(first, "self") {
                path.push(first.to_string());
            }
            match (after_separator(rest), rest) {
                (Some(rest), _) => leaves(rest, path),
                (_, [word, name, ..]) if is_word(word, "as") => vec![(name.to_string(), path)],
                _ => vec![(path.last().cloned().unwrap_or_default(), path)],
            }
        }
        [] => Vec::new(),
    }
}

/// What follows each `keyword` at the top level.
fn items<'a>(tokens: &'a [TokenTree], keyword: &str) -> impl Iterator<Item = &'a [TokenTree]> {
    (1..tokens.len()).filter(move |&k| is_word(&tokens[k - 1], keyword)).map(|k| &tokens[k..])
}

/// The modules that a file declares, in order.
pub(super) fn modules(tokens: &[TokenTree]) -> Vec<String> {
    items(tokens, "mod").map(|rest| rest[0].to_string()).collect()
}

/// The macros that a file exports, which are named from the root of the crate.
pub(super) fn exported_macros(tokens: &[TokenTree]) -> Vec<String> {
    let is_export = |token: &TokenTree| token.to_string() == "[macro_export]";
    let marked = (0..tokens.len()).filter(|&k| is_export(&tokens[k]));
    marked.filter_map(|k| Some(items(&tokens[k..], "macro_rules").next()?[1].to_string())).collect()
}

/// The names that a file imports or re-exports, with their paths.
pub(super) fn imports(tokens: &[TokenTree]) -> Vec<(String, Path)> {
    items(tokens, "use").flat_map(|rest| leaves(rest, Path::new())).collect()
}

/// The paths that begin with `crate` or `super`, as seen from the root. Inline tests are left out.
pub(super) fn reached(tokens: &[TokenTree], module: &[String]) -> Vec<Path> {
    let mut found = Vec::new();
    for (k, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..k], &tokens[k + 1..]);
        if let TokenTree::Group(group) = token {
            let mut module = module.to_vec();
            match before {
                [.., word, name] if is_word(word, "mod") && is_word(name, "tests") => continue,
                [.., word, name] if is_word(word, "mod") => module.push(name.to_string()),
                // The branches of an import were expanded with its root.
                [.., colon] if is_mark(colon, ':') && group.delimiter() == Delimiter::Brace => {
                    continue;
                }
                _ => {}
            }
            found.extend(reached(&group.stream().into_iter().collect::<Vec<_>>(), &module));
        } else if (is_word(token, "crate") || is_word(token, "super"))
            && after_separator(after).is_some()
            && !matches!(before, [.., word, _, _] if is_word(word, "super"))
        {
            let written = leaves(&tokens[k..], Path::new());
            found.extend(written.into_iter().map(|(_, path)| absolute(module, path)));
        }
    }
    found
}

fn absolute(module: &[String], written: Path) -> Path {
    let mut path = module.to_vec();
    for segment in written {
        match segment.as_str() {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            _ => path.push(segment),
        }
    }
    path
}
