//! Tests that the README links every page, and that every relative link in Markdown resolves.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::shell::root;

/// The Markdown files below a folder, without those of builds and of hidden folders.
fn pages(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if !entry.file_type().unwrap().is_dir() {
            found.extend(name.ends_with(".md").then_some(path));
        } else if !name.starts_with('.') && name != "target" && !path.join("pyvenv.cfg").exists() {
            found.extend(pages(&path));
        }
    }
    found
}

/// The lines outside fenced code.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    let mut is_code = false;
    text.lines().filter(move |line| {
        let is_fence = line.trim_start().starts_with("```");
        is_code ^= is_fence;
        !is_code && !is_fence
    })
}

/// The targets of links and images, and of the definitions of references.
fn targets(text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for line in prose(text) {
        let definition = line.strip_prefix('[').and_then(|rest| rest.split_once("]: "));
        found.extend(definition.map(|(_, target)| target.trim()));
        for outside_code in line.split('`').step_by(2) {
            let links = outside_code.split("](").skip(1);
            found.extend(links.filter_map(|rest| rest.split([')', ' ']).next()));
        }
    }
    found
}

/// The anchors that GitHub gives to the headings.
fn anchors(text: &str) -> Vec<String> {
    let anchor = |line: &str| {
        let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
    };
    prose(text).filter(|line| line.starts_with('#')).map(anchor).collect()
}

fn resolves(page: &Path, target: &str) -> bool {
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    let has_anchor = |text: String| anchors(&text).iter().any(|known| known == anchor);
    path.exists() && (anchor.is_empty() || fs::read_to_string(path).is_ok_and(has_anchor))
}

#[test]
fn every_relative_link_resolves() {
    let mut broken = Vec::new();
    for page in pages(root()) {
        for target in targets(&fs::read_to_string(&page).unwrap()) {
            // Those with a colon are URLs, or paths that rustdoc checks.
            if !target.contains(':') && !resolves(&page, target) {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_links_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let linked: Vec<_> = targets(&readme).iter().map(|target| root().join(target)).collect();
    let mut pages = pages(&root().join("docs"));
    assert!(!pages.is_empty());
    pages.retain(|page| !linked.contains(page));
    assert!(pages.is_empty(), "{pages:#?}");
}

#[test]
fn links_and_anchors_are_read_as_github_reads_them() {
    let text =
        "# A–b, `c` d\n[`x`](a.md#b) `[y](no)` ![z](c.svg)\n```\n# no\n[y](no)\n```\n[r]: d.md\n";
    assert_eq!(targets(text), ["a.md#b", "c.svg", "d.md"]);
    assert_eq!(anchors(text), ["ab-c-d"]);
    let readme = root().join("README.md");
    assert!(resolves(&readme, "#modpoly") && resolves(&readme, "docs/command.md#exit-status"));
    assert!(!resolves(&readme, "docs/command.md#nowhere") && !resolves(&readme, "nowhere.md"));
}
