//! The sections, and which of them a command line asks for.

use super::{
    Bench, Report, auto, classes, counting, curves, fields, functions, long_runs, record, release,
    sage, scaling, targets,
};
use crate::Result;

#[derive(Clone, Copy, PartialEq)]
enum Length {
    /// Its quick rows are part of the default run.
    Quick,
    /// Some minutes.
    Middling,
    /// It runs only by name or with `--full`.
    Long,
}

/// When a section's block may be rewritten. Without its rivals it would lose figures, or losses.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Page {
    Never,
    Always,
    WithPari,
    WithSeadata,
    WithPariAndFlint,
}

#[derive(Clone, Copy)]
pub(super) struct Section {
    pub(super) name: &'static str,
    length: Length,
    pub(super) page: Page,
    pub(super) measure: fn(&Bench) -> Result<Report>,
}

const fn section(
    name: &'static str,
    length: Length,
    page: Page,
    measure: fn(&Bench) -> Result<Report>,
) -> Section {
    Section { name, length, page, measure }
}

pub(super) const SECTIONS: [Section; 24] = [
    section("pari", Length::Quick, Page::WithPari, targets::beside_pari),
    section("sets", Length::Quick, Page::Never, targets::instruction_sets),
    section("stages", Length::Quick, Page::Never, targets::stages),
    section("counting", Length::Quick, Page::WithSeadata, counting::section),
    section("classes", Length::Quick, Page::WithPariAndFlint, classes::section),
    section("functions", Length::Quick, Page::WithPari, functions::section),
    section("others", Length::Middling, Page::Always, targets::others),
    section("scaling", Length::Middling, Page::WithPari, scaling::section),
    section("fields", Length::Middling, Page::WithPari, fields::section),
    section("walks", Length::Middling, Page::WithPari, curves::walks),
    section("design", Length::Middling, Page::WithSeadata, curves::design),
    section("auto", Length::Middling, Page::Never, auto::grid),
    section("criterion", Length::Middling, Page::Never, fields::criterion),
    section("counting-large", Length::Long, Page::Always, counting::large),
    section("counting-record", Length::Long, Page::Always, counting::record::section),
    section("classes-cm", Length::Long, Page::Always, classes::large::section),
    section("classes-record", Length::Long, Page::Always, classes::large::record),
    section("walks-path", Length::Long, Page::Always, curves::long_path),
    section("sage", Length::Long, Page::Always, sage::section),
    section("release", Length::Long, Page::Never, release::section),
    section("release-classes", Length::Long, Page::Never, classes::large::beside_release),
    section("record", Length::Long, Page::WithPari, record::section),
    section("long", Length::Long, Page::WithPari, targets::long_rows),
    section("shards", Length::Long, Page::Always, long_runs::shards),
];

pub(super) struct Plan {
    pub(super) sections: Vec<Section>,
    /// Only the quick rows are measured.
    pub(super) is_quick: bool,
    pub(super) publishes: bool,
}

impl Plan {
    pub(super) fn new(options: &[&str]) -> Result<Self> {
        let [is_full, publishes] = ["--full", "--publish"].map(|flag| options.contains(&flag));
        let named: Vec<_> = options
            .iter()
            .copied()
            .filter(|word| !["--full", "--publish"].contains(word))
            .collect();
        let names = SECTIONS.map(|section| section.name);
        if let Some(unknown) = named.iter().find(|name| !names.contains(name)) {
            let known = names.join(", ");
            return Err(format!("`{unknown}` is not --full, --publish or one of {known}").into());
        }
        let is_wanted = |section: &Section| match (named.is_empty(), is_full) {
            (true, true) => true,
            (true, false) if publishes => {
                section.length != Length::Long && section.page != Page::Never
            }
            (true, false) => section.length == Length::Quick,
            // With `--full`, a section brings along the long ones that are named after it.
            (false, true) => named.iter().any(|stem| section.name.starts_with(stem)),
            (false, false) => named.contains(&section.name),
        };
        let sections = SECTIONS.into_iter().filter(is_wanted).collect();
        Ok(Self { sections, is_quick: options.is_empty(), publishes })
    }
}

#[test]
fn the_options_choose_sections_and_only_publish_writes() {
    let plan = |options: &[&str]| {
        let plan = Plan::new(options).unwrap();
        let names: Vec<_> = plan.sections.iter().map(|section| section.name).collect();
        (names.join(" "), plan.is_quick, plan.publishes)
    };
    assert_eq!(plan(&[]), ("pari sets stages counting classes functions".into(), true, false));
    assert_eq!(
        plan(&["--publish"]),
        ("pari counting classes functions others scaling fields walks design".into(), false, true)
    );
    assert_eq!(plan(&["release", "counting"]), ("counting release".into(), false, false));
    assert_eq!(plan(&["--full", "counting"]).0, "counting counting-large counting-record");
    assert_eq!(plan(&["--full"]).0.split(' ').count(), SECTIONS.len());
    assert!(Plan::new(&["--pubilsh"]).is_err());
}
