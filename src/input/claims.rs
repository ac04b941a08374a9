//! Which of a table's columns could play each role.

use super::{
    date_text::is_plainly_a_date,
    file::Rule,
    heading::Heading,
    role::{Fit, Role, Stated},
    table::Table,
    unit::Quantity,
};
use crate::{error::Result, text::excerpt};

/// The columns that answer best to a title that the user gave, or else to it as a number.
pub(super) fn titled(headings: &[Heading], title: &str) -> Vec<usize> {
    let answers: Vec<Option<usize>> =
        headings.iter().map(|heading| heading.answers_to(title)).collect();
    match answers.iter().flatten().min() {
        Some(&best) => {
            (0..headings.len()).filter(|&column| answers[column] == Some(best)).collect()
        }
        None => title
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=headings.len()).contains(number))
            .map(|number| number - 1)
            .into_iter()
            .collect(),
    }
}

impl Table<'_> {
    pub(super) fn one_titled(&self, title: &str) -> Result<usize> {
        match titled(&self.grid.headings, title)[..] {
            [only] => Ok(only),
            [] => Err(self
                .lacks(&format!("the name `{}`", excerpt(title)))
                .mend("give one of those, or a column's number")),
            [first, second, ..] => {
                let [one, other] = [first, second].map(|column| excerpt(&self.grid.title(column)));
                Err(self
                    .grid
                    .header_fault(format!(
                        "`{}` could be column `{one}` or `{other}`",
                        excerpt(title)
                    ))
                    .mend(format!(
                        "give its whole title, or its number: {} or {}",
                        first + 1,
                        second + 1
                    )))
            }
        }
    }

    /// The columns that the user has given roles, each with its role.
    fn named(&self) -> Result<Vec<(&str, usize)>> {
        let mut named: Vec<(&str, usize)> = Vec::new();
        for (role, titles) in &self.input.guide.columns {
            let takes_a_list = |known: &Role| known.name == role && known.takes_a_list();
            if titles.0.len() > 1 && !self.roles.iter().any(takes_a_list) {
                let problem = format!("`columns` gives `{role}` {} columns", titles.0.len());
                let mend = "give it one; only counts and a `group` can have more";
                return Err(self.grid.header_fault(problem).mend(mend));
            }
            for title in &titles.0 {
                let column = self.one_titled(title)?;
                if let Some((other, _)) = named.iter().find(|(_, taken)| *taken == column) {
                    let title = excerpt(&self.grid.title(column));
                    let problem = match other == role {
                        true => format!("{role} names column `{title}` twice"),
                        false => format!("{other} and {role} both name column `{title}`"),
                    };
                    return Err(self.grid.header_fault(problem).mend("name each column once"));
                }
                named.push((role, column));
            }
        }
        Ok(named)
    }

    pub(super) fn gather_claims(&mut self) -> Result<()> {
        let named = self.named()?;
        let mut all = Vec::new();
        let headings = &self.grid.headings;
        for role in &self.roles {
            let mut claims: Vec<(Fit, usize, Stated)> =
                if self.input.guide.columns.contains_key(role.name) {
                    let own = named.iter().filter(|(name, _)| *name == role.name);
                    own.map(|&(_, column)| (Fit::Named, column, role.unit_of(&headings[column])))
                        .collect()
                } else {
                    let free = (0..headings.len())
                        .filter(|column| named.iter().all(|(_, taken)| taken != column));
                    free.filter_map(|column| {
                        role.claim(&headings[column]).map(|(fit, unit)| (fit, column, unit))
                    })
                    .collect()
                };
            claims
                .retain(|(fit, ..)| *fit != Fit::Other || !self.input.file.is_read_by(Rule::Roles));
            let is_titled = |(fit, column, _): &(Fit, usize, Stated)| -> bool {
                self.holds_dates(*column) || (*fit < Fit::Vague && role.quantity == Quantity::Date)
            };
            if role.takes_any_dates
                && !self.input.guide.columns.contains_key(role.name)
                && !claims.iter().any(is_titled)
                && self.input.file.is_read_by(Rule::Values)
            {
                // Those that the user has called the time are dates all the same.
                let is_free =
                    |column: &usize| named.iter().all(|(name, it)| it != column || *name == "time");
                let dated = (0..headings.len()).filter(is_free).filter(|&it| self.holds_dates(it));
                let mut dated: Vec<usize> = dated.collect();
                if let Some(&time) = dated.iter().find(|&&it| named.contains(&("time", it))) {
                    dated = vec![time];
                }
                claims.extend(
                    dated.into_iter().map(|it| (Fit::Shown, it, role.unit_of(&headings[it]))),
                );
            }
            claims.sort_by_key(|(fit, ..)| *fit);
            all.push(claims);
        }
        self.claims = all;
        Ok(())
    }

    /// Most of its values are, as a slip is for the reader of dates to point out. One date all the way
    /// down is more likely that of the sowing.
    fn holds_dates(&self, column: usize) -> bool {
        const SAMPLED: usize = 200;
        let sampled = self.grid.rows.iter().take(SAMPLED).map(|row| row.cell(column));
        let cells = sampled.filter(|cell| !cell.is_empty());
        2 * cells.clone().filter(|cell| is_plainly_a_date(cell)).count() > cells.count()
            && (self.grid.rows.len() == 1 || self.distinct(column).len() > 1)
    }

    /// The claims to a role of the columns that have none yet.
    pub(super) fn candidates(&self, role: &str) -> Vec<(Fit, usize, Stated)> {
        let claims = self
            .roles
            .iter()
            .position(|candidate| candidate.name == role)
            .map_or(&[][..], |place| &self.claims[place]);
        let is_taken = |column: usize| -> bool {
            self.used.iter().any(|used| {
                used.column == column && self.roles.iter().any(|role| role.name == used.role)
            })
        };
        claims.iter().filter(|(_, column, _)| !is_taken(*column)).cloned().collect()
    }

    /// How well the likeliest column fits a role, and which that is. This does not take it.
    pub fn peek(&self, role: &str) -> Option<(Fit, usize)> {
        self.candidates(role).first().map(|&(fit, column, _)| (fit, column))
    }

    pub fn has(&self, role: &str) -> bool {
        self.peek(role).is_some()
    }

    /// Every column that could play a role.
    pub fn all_for(&self, role: &str) -> Vec<usize> {
        self.candidates(role).iter().map(|&(_, column, _)| column).collect()
    }

    /// The roles that a column could play.
    pub(super) fn roles_of(&self, column: usize) -> impl Iterator<Item = &Role> {
        let claimed = self.roles.iter().zip(&self.claims);
        claimed
            .filter(move |(_, claims)| claims.iter().any(|claim| claim.1 == column))
            .map(|(role, _)| role)
    }

    /// Keeps a column from every role.
    pub fn pass_over(&mut self, column: usize) {
        self.claims
            .iter_mut()
            .for_each(|claims| claims.retain(|(_, claimant, _)| *claimant != column));
    }
}
