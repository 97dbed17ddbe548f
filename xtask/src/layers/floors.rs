//! The floors of a crate, in the order of its `lib.rs`.

use std::{collections::HashMap, fs};

use super::paths::{self, Path};
use crate::shell::root;

/// The source of each module, tests aside.
type Sources = HashMap<Path, String>;

struct Building {
    floors: Vec<String>,
    /// What each `crate::Name` stands for.
    exports: HashMap<String, Path>,
    sources: Sources,
}

impl Building {
    fn new(mut sources: Sources) -> Self {
        let lib = paths::tokens(&sources.remove(&["lib".to_owned()][..]).unwrap());
        let mut exports: HashMap<_, _> = paths::imports(&lib).into_iter().collect();
        for (module, source) in &sources {
            let macros = paths::exported_macros(&paths::tokens(source));
            exports.extend(macros.into_iter().map(|name| (name, module.clone())));
        }
        Self { floors: paths::modules(&lib), exports, sources }
    }

    fn height(&self, name: &str) -> Option<usize> {
        self.floors.iter().position(|floor| floor == name)
    }

    /// The rule that a module breaks by naming this path.
    fn broken_rule(&self, from: &[String], to: &[String]) -> Option<&'static str> {
        let to = match to.first().and_then(|name| self.exports.get(name)) {
            // An item of another crate.
            Some(path) if self.height(&path[0]).is_none() => return None,
            Some(path) => [path, &to[1..]].concat(),
            None => to.to_vec(),
        };
        let Some(height) = to.first().and_then(|name| self.height(name)) else {
            return Some("its floor cannot be told");
        };
        if Some(height) > self.height(&from[0]) {
            return Some("that is on a higher floor");
        }
        if to[0] != from[0] || from.len() == 1 || from.get(1) == to.get(1) {
            return None;
        }
        let is_module = |depth| to.get(..depth).is_some_and(|path| self.sources.contains_key(path));
        match from[0].as_str() {
            "method" if to.len() == 1 || to[1] == "*" || is_module(2) => {
                Some("methods do not know each other")
            }
            "uses" if is_module(3) => Some("that is inside another part"),
            _ => None,
        }
    }

    fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for (from, source) in &self.sources {
            for to in paths::reached(&paths::tokens(source), from) {
                if let Some(rule) = self.broken_rule(from, &to) {
                    faults.push(format!("{} uses {}: {rule}", from.join("::"), to.join("::")));
                }
            }
        }
        faults.sort();
        faults
    }
}

fn read(folder: &std::path::Path, module: &[String], sources: &mut Sources) {
    for entry in fs::read_dir(folder).unwrap() {
        let file = entry.unwrap().path();
        let name = file.file_stem().unwrap().to_str().unwrap();
        let inner = match name {
            "tests" => continue,
            "mod" => module.to_vec(),
            _ => [module, &[name.to_owned()]].concat(),
        };
        if file.is_dir() {
            read(&file, &inner, sources);
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            sources.insert(inner, fs::read_to_string(&file).unwrap());
        }
    }
}

fn sources_of(name: &str) -> Sources {
    let mut sources = Sources::new();
    read(&root().join(format!("crates/{name}/src")), &[], &mut sources);
    sources
}

#[test]
fn each_floor_uses_only_those_below() {
    for name in ["quadratic-order", "modpoly", "ec-count", "isogeny-graph"] {
        let faults = Building::new(sources_of(name)).faults();
        assert!(faults.is_empty(), "see docs/architecture.md on {name}:\n{}", faults.join("\n"));
    }
}

#[test]
fn a_method_of_counting_may_not_use_the_choice_of_methods() {
    let mut sources = sources_of("ec-count");
    let source = "use crate::{Counter, Error, check::signed, count::count, limits::bits};";
    sources.insert(vec!["sea".into(), "new".into()], source.into());
    assert_eq!(Building::new(sources).faults().len(), 2);
}

#[test]
fn an_exported_macro_stays_on_the_floor_that_defines_it() {
    for (home, expected) in [("check", 0), ("count", 1)] {
        let mut sources = sources_of("ec-count");
        let definition = "#[macro_export] macro_rules! shared { () => {} }";
        sources.insert(vec![home.into(), "new".into()], definition.into());
        sources.insert(vec!["sea".into(), "new".into()], "crate::shared!();".into());
        assert_eq!(Building::new(sources).faults().len(), expected, "{home}");
    }
}

#[test]
fn a_backward_import_is_caught_however_it_is_written() {
    let mut empty = sources_of("modpoly");
    empty.iter_mut().filter(|(module, _)| **module != ["lib"]).for_each(|(_, text)| text.clear());
    for (module, source, expected) in [
        ("lift/new", "use crate::job::Job;", 1),
        ("lift/new", "use crate::{Error, UBig, Job as Task, ground::{self, limits}};", 1),
        ("lift/new", "use crate::{io::Format, method::{crt, qexp}};", 3),
        ("lift/new", "use super::super::job;", 1),
        ("lift/new", "use super::{super::job, Source};", 1),
        ("lift/new", "use crate::*;", 1),
        ("lift", "fn f() { assert!(super::compute(2).is_ok()) }", 1),
        ("lift", "struct S { job: crate::Job }", 1),
        ("lift", "mod inner { use super::{job, super::job}; }", 1),
        ("lift", "/// [`crate::Job`]\nconst S: &str = \"crate::Job\"; // crate::Job", 0),
        ("lift", "#[cfg(test)] mod tests { use crate::Job; }", 0),
        ("method/crt/new", "use super::super::qexp;", 1),
        ("method/crt/new", "use crate::{method, supersingular};", 2),
        ("method/crt/new", "use crate::{lift, method::crt::walk};", 0),
        ("uses/graph/new", "use crate::io::reader::Reader;", 1),
        ("uses/graph/new", "use crate::{Job, io::Reader};", 0),
    ] {
        let mut sources = empty.clone();
        sources.insert(module.split('/').map(str::to_owned).collect(), source.to_owned());
        let faults = Building::new(sources).faults();
        assert_eq!(faults.len(), expected, "{source} in {module}: {faults:?}");
    }
}
