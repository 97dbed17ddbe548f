//! The marked blocks of `docs/performance.md`, and the README's headline, which is drawn from them.

use std::{fs, ops::Range};

use super::table::{cells, markdown};
use crate::{Result, shell::root};

const PAGE: &str = "docs/performance.md";

/// The section and the job of each row in the README.
const HEADLINE: [(&str, &str); 5] = [
    ("pari", "Φ_211 over Z"),
    ("pari", "Φ_211(j, Y) mod 2^255−19"),
    ("counting", "count, 256 bits"),
    ("classes", "H_D over Z, D = −10000087"),
    ("functions", "`w3w7e1`, level 211 over Z"),
];

/// Rewrites one block of the page, and the headline with it.
pub(super) fn publish(name: &str, text: &str) -> Result {
    let (page_path, readme_path) = (root().join(PAGE), root().join("README.md"));
    let page = replaced(fs::read_to_string(&page_path)?, name, text)?;
    let readme = replaced(fs::read_to_string(&readme_path)?, "headline", &headline(&page)?)?;
    fs::write(page_path, page)?;
    Ok(fs::write(readme_path, readme)?)
}

/// What stands between `<!-- NAME -->` and the next `<!-- end -->`.
fn block(text: &str, name: &str) -> Result<Range<usize>> {
    let marker = format!("<!-- {name} -->\n");
    let start = text.find(&marker).ok_or(format!("the docs lack {marker}"))? + marker.len();
    let length = text[start..].find("<!-- end -->").ok_or(format!("{name} has no end"))?;
    Ok(start..start + length)
}

fn replaced(mut text: String, name: &str, content: &str) -> Result<String> {
    text.replace_range(block(&text, name)?, content);
    Ok(text)
}

fn headline(page: &str) -> Result<String> {
    let (mut rows, mut machines) = (Vec::new(), Vec::<(&str, Vec<String>)>::new());
    for (section, job) in HEADLINE {
        let table: Vec<_> = cells(&page[block(page, section)?]).collect();
        let row = table.iter().find(|row| row[0] == job).ok_or(format!("{section} lacks {job}"))?;
        let cell = |name| -> Result<String> {
            let column = table[0].iter().position(|title| *title == name);
            Ok(row[column.ok_or(format!("{section} lacks the column {name}"))?].to_owned())
        };
        rows.push(vec![job.to_owned(), cell("ours")?, cell("rival")?, cell("ratio")?]);
        // The rivals' versions follow the semicolon.
        let (machine, number) = (table[0][0].split(';').next().unwrap_or_default(), rows.len());
        match machines.iter_mut().find(|known| known.0 == machine) {
            Some(known) => known.1.push(number.to_string()),
            None => machines.push((machine, vec![number.to_string()])),
        }
    }
    let places = machines.iter().map(|(machine, numbers)| match &numbers[..] {
        _ if machines.len() == 1 => machine.to_string(),
        [number] => format!("{machine} (row {number})"),
        _ => format!("{machine} (rows {})", numbers.join(", ")),
    });
    Ok(format!(
        "{}\nOne thread each, on {}.\n",
        markdown(&["Job", "modpoly", "Rival", "Ratio"].map(str::to_owned), rows),
        places.collect::<Vec<_>>().join(" and ")
    ))
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::bench::sections::{Page, SECTIONS};

    fn page() -> String {
        fs::read_to_string(root().join(PAGE)).unwrap()
    }

    /// The headline finds its rows by name, so a section must publish the names that stand there now.
    pub(in crate::bench) fn assert_published(section: &str, jobs: impl Iterator<Item = String>) {
        let (page, jobs) = (page(), jobs.collect::<Vec<_>>());
        let rows: Vec<_> = cells(&page[block(&page, section).unwrap()]).collect();
        for job in &jobs {
            assert!(rows.iter().any(|row| row[0] == job), "the page lacks {job}");
        }
        for (_, job) in HEADLINE.iter().filter(|row| row.0 == section) {
            assert!(jobs.iter().any(|name| name == job), "{section} does not publish {job}");
        }
    }

    #[test]
    fn the_readme_has_the_figures_of_the_page() {
        let readme = fs::read_to_string(root().join("README.md")).unwrap();
        assert_eq!(readme[block(&readme, "headline").unwrap()], headline(&page()).unwrap());
    }

    #[test]
    fn the_page_has_a_block_for_just_the_published_sections_and_no_targets() {
        let page = page();
        for section in SECTIONS {
            let name = section.name;
            assert_eq!(block(&page, name).is_ok(), section.page != Page::Never, "{name}");
        }
        for word in page.split(|c: char| !c.is_alphabetic()) {
            assert!(!["must", "aim", "met", "missed", "released"].contains(&word), "{word}");
        }
    }

    #[test]
    fn only_the_named_block_is_replaced() {
        let text = "<!-- a-b -->\n1\n<!-- end -->\n<!-- a -->\n2\n<!-- end -->\nrest\n";
        assert_eq!(replaced(text.to_owned(), "a", "3\n").unwrap(), text.replace('2', "3"));
        assert!(replaced(text.to_owned(), "b", "").is_err());
    }
}
