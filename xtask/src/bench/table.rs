//! Tables of figures, and the figures as text.

use std::fmt;

/// Columns that judge a figure or serve development. They are printed, and never published.
const PRIVATE: [&str; 4] = ["must", "aim", "at most", "mod 8, 3"];

pub(crate) struct Table {
    header: Vec<String>,
    /// Each row, and whether the page has room for it.
    rows: Vec<(Vec<String>, bool)>,
}

impl Table {
    pub(crate) fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&name| name.to_owned()).collect(), rows: Vec::new() }
    }

    pub(super) fn of(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let mut table = Self::new(header);
        rows.into_iter().for_each(|row| table.push(row));
        table
    }

    pub(crate) fn push(&mut self, row: Vec<String>) {
        self.add(row, true);
    }

    pub(super) fn append(&mut self, other: Self) {
        self.rows.extend(other.rows);
    }

    /// Adds a row, which is published if it is chosen or if we lose it.
    pub(super) fn add(&mut self, mut row: Vec<String>, is_chosen: bool) {
        row.resize(self.header.len(), String::new());
        let is_lost =
            self.header.iter().zip(&row).any(|(a, b)| a == "ratio" && b.starts_with("**"));
        self.rows.push((row, is_chosen || is_lost));
    }

    /// Like [`Table::add`], and shows the row at once, since its table takes minutes.
    pub(super) fn announce(&mut self, row: Vec<String>, is_chosen: bool) {
        eprintln!("{}", row.join(" | "));
        self.add(row, is_chosen);
    }

    /// The published rows and columns, with the machine over the first column.
    pub(super) fn excerpt(&self, machine: &str) -> String {
        let public = |cells: &[String]| -> Vec<String> {
            let pairs = self.header.iter().zip(cells);
            pairs
                .filter(|(name, _)| !PRIVATE.contains(&name.as_str()))
                .map(|p| p.1.clone())
                .collect()
        };
        let mut header = public(&self.header);
        header[0] = machine.to_owned();
        markdown(&header, self.rows.iter().filter(|row| row.1).map(|row| public(&row.0)))
    }
}

/// Everything, in columns that line up on a terminal.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || [&self.header].into_iter().chain(self.rows.iter().map(|row| &row.0));
        let plain = |cell: &String| cell.replace("**", "").replace('`', "");
        let width = |column: usize| lines().map(|line| plain(&line[column]).chars().count()).max();
        for line in lines() {
            let cells = line.iter().map(plain).enumerate().map(|(column, cell)| {
                let width = width(column).unwrap_or(0);
                if column == 0 { format!("{cell:width$}") } else { format!("  {cell:>width$}") }
            });
            writeln!(f, "{}", cells.collect::<String>().trim_end())?;
        }
        Ok(())
    }
}

/// A Markdown table whose columns after the first are set to the right.
pub(super) fn markdown(header: &[String], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut text =
        format!("| {} |\n| --- |{}\n", header.join(" | "), " ---: |".repeat(header.len() - 1));
    for row in rows {
        text += &format!("| {} |\n", row.join(" | "));
    }
    text
}

/// The cells of each line of Markdown tables, without the rules.
pub(super) fn cells(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = text.lines().filter(|line| !line.starts_with("| ---"));
    let inner = lines.filter_map(|line| line.strip_prefix('|')?.strip_suffix('|'));
    inner.map(|line| line.split('|').map(str::trim).collect())
}

/// A number to three significant digits, or to all of its whole ones.
pub(crate) fn rounded(number: f64) -> String {
    format!("{number:.*}", (2.0 - number.log10().floor()).clamp(0.0, 3.0) as usize)
}

pub(crate) fn duration(seconds: f64) -> String {
    let (unit, name) = match seconds {
        ..1e-4 => (1e-6, "µs"),
        ..1.0 => (1e-3, "ms"),
        ..7200.0 => (1.0, "s"),
        _ => (3600.0, "h"),
    };
    format!("{} {name}", rounded(seconds / unit))
}

pub(super) fn megabytes(bytes: Option<u64>) -> String {
    bytes.map_or("needs GNU time".to_owned(), |bytes| format!("{:.0} MB", bytes as f64 / 1e6))
}

/// The rival's time over ours, in bold if we lose.
pub(super) fn ratio(ratio: f64) -> String {
    if ratio < 1.0 { format!("**{}×**", rounded(ratio)) } else { format!("{}×", rounded(ratio)) }
}

/// The cells `ours`, `rival` and `ratio`.
pub(super) fn beside(ours: f64, rival: Option<(&str, f64)>) -> [String; 3] {
    match rival {
        Some((name, theirs)) => {
            [duration(ours), format!("{name} {}", duration(theirs)), ratio(theirs / ours)]
        }
        None => [duration(ours), "absent".to_owned(), String::new()],
    }
}

pub(super) fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "missed" }
}

/// A ratio to reach, and whether it is reached if there is a rival.
pub(super) fn target(goal: f64, ours: f64, theirs: Option<f64>) -> String {
    match theirs {
        Some(theirs) => format!("{goal}× {}", verdict(theirs / ours >= goal)),
        None => format!("{goal}×"),
    }
}

#[test]
fn an_excerpt_drops_targets_and_minor_rows_but_no_loss() {
    let mut table = Table::new(&["job", "ours", "rival", "ratio", "must"]);
    for (job, theirs, is_chosen) in [("a", 4.0, true), ("b", 4.0, false), ("c", 1.0, false)] {
        let (figures, goal) = (beside(2.0, Some(("PARI", theirs))), target(1.0, 2.0, Some(theirs)));
        table.add([&[job.to_owned()][..], &figures, &[goal]].concat(), is_chosen);
    }
    assert_eq!(
        cells(&table.excerpt("Zen")).collect::<Vec<_>>(),
        [
            ["Zen", "ours", "rival", "ratio"],
            ["a", "2.00 s", "PARI 4.00 s", "2.00×"],
            ["c", "2.00 s", "PARI 1.00 s", "**0.500×**"]
        ]
    );
    assert!(
        table.to_string().ends_with("   1× met\nc    2.00 s  PARI 1.00 s  0.500×  1× missed\n")
    );
}
