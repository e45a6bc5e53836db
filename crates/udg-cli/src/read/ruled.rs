//! Tables that a program has drawn with lines, as Meshtastic, SQL shells and Markdown do.

use super::table;

const BARS: [char; 4] = ['│', '┃', '║', '|'];

/// The cells of such a table for [`table::read_cells`], each row on the line that it had.
pub fn cells(text: &str) -> Option<String> {
    const HEAD: usize = 30;
    let head = || text.lines().take(HEAD).map(str::trim);
    (head().any(is_rule) && head().any(|line| line.starts_with(BARS) && !is_rule(line)))
        .then_some(())?;
    let bar = head().find(|line| line.starts_with(BARS) && !is_rule(line))?.chars().next()?;
    let mut cells = String::new();
    for line in text.lines().map(str::trim) {
        if !is_rule(line) {
            let inner = line.strip_prefix(bar).unwrap_or(line);
            for (place, cell) in inner.strip_suffix(bar).unwrap_or(inner).split(bar).enumerate() {
                cells.push_str(if place > 0 { "\t" } else { "" });
                table::append_cell(&mut cells, cell.trim());
            }
        }
        cells.push('\n');
    }
    Some(cells)
}

fn is_rule(line: &str) -> bool {
    let is_drawn = |c: char| ('\u{2500}'..='\u{257f}').contains(&c) || "+-=:| ".contains(c);
    line.chars().all(is_drawn) && ["--", "==", "─", "═", "━"].iter().any(|it| line.contains(it))
}
