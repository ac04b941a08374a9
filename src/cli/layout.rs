//! Lays text out for a terminal.

/// Breaks text at spaces to fit a terminal, with one prefix for its first line and one for the rest.
pub fn wrap(text: &str, first: &str, rest: &str) -> String {
    const WIDTH: usize = 100;
    let mut lines = vec![first.to_owned()];
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() <= WIDTH) {
            Some(line) => *line += &format!("{word} "),
            None => lines.push(format!("{rest}{word} ")),
        }
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<&str>>().join("\n")
}

/// Lines of cells in aligned columns, indented.
pub fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| -> usize {
        rows.iter().filter_map(|row| row.get(column)).map(|c| c.chars().count()).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| -> String {
        let cells = row.iter().enumerate().map(|(i, cell)| format!("  {cell:0$}", width(i)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<String>>().join("\n")
}
