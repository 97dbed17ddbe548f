//! The cases as text, worst first.

use super::case::{Case, LIMIT, Verdict};
use crate::bench::table::{Table, duration, rounded};

/// Below so many seconds of ours, the jitter of starting a process would decide the ratio.
pub(super) const NOISE: f64 = 0.001;

/// PARI's time over ours, where a run that was stopped counts as the limit.
fn ratio(case: &Case) -> Option<f64> {
    let theirs = case.theirs.filter(|theirs| theirs.is_finite() || case.ours.is_finite())?;
    (case.ours >= NOISE).then(|| theirs.min(LIMIT) / case.ours.min(LIMIT))
}

pub(super) fn has_failed(case: &Case) -> bool {
    matches!(case.verdict, Verdict::Failed(_))
}

/// Failures, then our stalls, then by ratio, and last the cases that have none.
pub(super) fn sort(cases: &mut [Case]) {
    cases.sort_by(|a, b| {
        let class = |case: &Case| (!has_failed(case), case.ours.is_finite());
        let ratio = |case| ratio(case).unwrap_or(f64::INFINITY);
        class(a).cmp(&class(b)).then(ratio(a).total_cmp(&ratio(b)))
    });
}

/// The command as a shell reads it.
fn pasteable(arguments: &str) -> String {
    let quoted = |word: &str| {
        let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-,/".contains(c));
        if is_plain { word.to_owned() } else { format!("'{word}'") }
    };
    let words: Vec<_> = arguments.split(' ').map(quoted).collect();
    format!("modpoly {} --threads 1", words.join(" "))
}

/// Two lines: the figures, and the command.
pub(super) fn entry(case: &Case) -> String {
    let time = |seconds: f64| {
        if seconds.is_finite() { duration(seconds) } else { format!("over {LIMIT} s") }
    };
    let bound = match (case.ours, case.theirs) {
        (f64::INFINITY, _) => "under ",
        (_, Some(f64::INFINITY)) => "over ",
        _ => "",
    };
    let remark = match &case.verdict {
        Verdict::Same => String::new(),
        Verdict::Failed(reason) => format!("; FAILED, {reason}"),
        Verdict::Uncompared(reason) => format!("; not compared, {reason}"),
    };
    format!(
        "{}  {}: ours {}, PARI {}{remark}\n    {}\n",
        ratio(case).map_or("no ratio".to_owned(), |ratio| format!("{bound}{}×", rounded(ratio))),
        case.family,
        time(case.ours),
        case.theirs.map_or("none".to_owned(), time),
        pasteable(&case.arguments)
    )
}

/// Of sorted cases: every failure, the `worst` others, the rest that were not compared, and the families.
pub(super) fn summary(cases: &[Case], worst: usize) -> String {
    let (failed, rest) = cases.split_at(cases.partition_point(has_failed));
    let ranked = rest.partition_point(|case| case.ours.is_infinite() || ratio(case).is_some());
    let (slowest, rest) = rest.split_at(ranked.min(worst));
    let uncompared = rest.iter().filter(|case| case.verdict != Verdict::Same);
    let parts: [(_, String); 4] = [
        ("Failures", failed.iter().map(entry).collect()),
        ("The worst ratios", slowest.iter().map(entry).collect()),
        ("Others that were not compared", uncompared.map(entry).collect()),
        ("Families", families(cases).to_string()),
    ];
    let present = parts.iter().filter(|(_, text)| !text.is_empty());
    present.map(|(title, text)| format!("## {title}\n\n{text}\n")).collect()
}

fn families(cases: &[Case]) -> Table {
    let mut table = Table::new(&["family", "cases", "agree", "ranked", "worst", "median"]);
    let mut seen = Vec::new();
    for Case { family, .. } in cases {
        if seen.contains(family) {
            continue;
        }
        seen.push(family);
        let members = || cases.iter().filter(|case| case.family == *family);
        let mut ratios: Vec<_> = members().filter_map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        let at = |index: usize| ratios.get(index).map_or(String::new(), |&r| rounded(r) + "×");
        table.push(vec![
            family.to_string(),
            members().count().to_string(),
            members().filter(|case| case.verdict == Verdict::Same).count().to_string(),
            ratios.len().to_string(),
            at(0),
            at(ratios.len().saturating_sub(1) / 2),
        ]);
    }
    table
}

#[test]
fn failures_come_first_then_stalls_then_losses_and_noise_is_not_ranked() {
    let case = |family, verdict, ours, theirs| {
        let arguments = "count --mod 2 --field t^2+t+1 --curve 1,0,0,0,1".to_owned();
        Case { family, arguments, verdict, ours, theirs: Some(theirs) }
    };
    let mut cases = [
        case("noise", Verdict::Same, 1e-4, 1e-6),
        case("win", Verdict::Same, 0.1, 1.0),
        case("loss", Verdict::Same, 1.0, 0.1),
        case("stall", Verdict::Uncompared("we were stopped".to_owned()), f64::INFINITY, 5.0),
        case("wrong", Verdict::Failed("PARI has another answer".to_owned()), 0.01, 9.0),
    ];
    sort(&mut cases);
    assert_eq!(
        cases.each_ref().map(|case| case.family),
        ["wrong", "stall", "loss", "win", "noise"]
    );
    assert_eq!(
        entry(&cases[2]),
        "0.100×  loss: ours 1.00 s, PARI 100 ms\n    \
         modpoly count --mod 2 --field 't^2+t+1' --curve 1,0,0,0,1 --threads 1\n"
    );
    let text = summary(&cases, 20);
    assert!(text.starts_with("## Failures\n\n900×  wrong") && text.contains("under 0.500×  stall"));
    assert!(text.contains("win:") && !text.contains("noise:"));
    assert!(!summary(&cases, 2).contains("win:"));
}
