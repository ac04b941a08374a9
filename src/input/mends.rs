//! Errors about a table's columns, each with the very words that would mend it.

use super::{claims::titled, header::is_number, role::Role, table::Table};
use crate::{
    error::Error,
    text::{excerpt, listed},
};

/// In one message.
const MOST_TITLES: usize = 40;

impl Table<'_> {
    pub fn lacks(&self, what: &str) -> Error {
        let titles: Vec<String> = (0..self.grid.headings.len())
            .take(MOST_TITLES)
            .map(|column| excerpt(&self.grid.title(column)))
            .collect();
        self.grid.header_fault(format!("there is no column of {what} among: {}", titles.join(", ")))
    }

    /// The same, with the line that would name them. A title that is only a guess would be copied,
    /// and would give wrong numbers, so the line has none.
    pub fn lacks_roles(&self, what: &str, roles: &[&str]) -> Error {
        let plural = if roles.len() > 1 { "s" } else { "" };
        self.lacks(what)
            .mend(format!("with the right title{plural}, {}", self.how_to_name_any(roles)))
    }

    /// For a role that these `columns` suit equally.
    pub(super) fn ask_which(&self, role: &Role, columns: &[usize]) -> Error {
        let each = if columns.len() == 2 { "both" } else { "all" };
        let mut mend = format!("say which: {}", self.how_to_name(&[(role.name, columns[0])]));
        if role.quantity.is_of_animals() && columns.iter().all(|&it| self.could_be_a_count(it)) {
            mend += &format!("; or to add them up, {}", self.how_to_list(role.name, columns));
        }
        let problem = format!("{} could {each} be {}", self.titles(columns), role.name);
        self.grid.header_fault(problem).mend(mend)
    }

    /// As in "columns `a` and `b`".
    pub fn titles(&self, columns: &[usize]) -> String {
        let quoted = |&column: &usize| format!("`{}`", excerpt(&self.grid.title(column)));
        let mut titles: Vec<String> = columns.iter().take(MOST_TITLES).map(quoted).collect();
        if columns.len() > MOST_TITLES {
            titles.push(format!("{} more", columns.len() - MOST_TITLES));
        }
        format!("column{} {}", if columns.len() > 1 { "s" } else { "" }, listed(&titles))
    }

    /// Its title, or else its number.
    fn name_of(&self, column: usize) -> String {
        let title = self.grid.title(column);
        let is_fit = titled(&self.grid.headings, &title) == [column]
            && title.len() < 80
            && !is_number(&title);
        if is_fit { title } else { (column + 1).to_string() }
    }

    pub fn how_to_name(&self, columns: &[(&str, usize)]) -> String {
        let names: Vec<String> = columns.iter().map(|&(_, column)| self.name_of(column)).collect();
        let pairs = columns.iter().zip(&names).map(|(&(role, _), name)| (role, name.as_str()));
        self.input.written.pairs("columns", &Vec::from_iter(pairs))
    }

    pub fn how_to_name_any(&self, roles: &[&str]) -> String {
        let pairs = roles.iter().map(|&role| (role, "TITLE"));
        self.input.written.pairs("columns", &Vec::from_iter(pairs))
    }

    pub fn how_to_list(&self, role: &str, columns: &[usize]) -> String {
        let names = match columns {
            [only] => return self.how_to_name(&[(role, *only)]),
            _ if columns.len() > MOST_TITLES => vec!["TITLE".to_owned(); 2],
            _ => columns.iter().map(|&column| self.name_of(column)).collect(),
        };
        self.input.written.list(role, names)
    }

    /// With the column's first value.
    pub fn how_to_select(&self, column: usize) -> String {
        let value = self.distinct(column).first().map_or(String::new(), |value| excerpt(value));
        format!(
            "to choose, {}",
            self.input.written.pairs("select", &[(&self.grid.title(column), &value)])
        )
    }

    pub fn how_to_skip(&self, line: usize) -> String {
        self.input.how_to_skip(&[line])
    }
}
