//! Settles the unit of a column.

use super::{
    file::Rule,
    heading::{Heading, squeeze, words},
    preamble::{self, Mention},
    role::{Role, Stated},
    table::{Column, Table},
    unit::{Measure, Quantity},
};
use crate::{
    error::{Error, Result},
    text::excerpt,
};

impl Table<'_> {
    /// A column's unit, and where it was found: the user's word, the header, a column of units, or a remark.
    pub(super) fn unit(
        &mut self,
        role: &Role,
        column: usize,
        stated: Stated,
    ) -> Result<Option<(Measure, String)>> {
        let (quantity, title) = (role.quantity, excerpt(&self.grid.title(column)));
        let examples = quantity.examples();
        let mend = format!(
            "if it is one of {}, {}",
            examples.join(", "),
            self.input.written.pairs("units", &[(role.name, examples.first().unwrap_or(&""))])
        );
        if let Some(given) = self.input.guide.units.get(role.name) {
            let unit = quantity.parse(&words(&given.0)).ok_or_else(|| {
                let mend = if examples.is_empty() {
                    "leave it out, as that role has no unit".to_owned()
                } else {
                    format!("give one such as {}", examples.join(", "))
                };
                Error::input(format!(
                    "{}: `{}` is no known unit of {}",
                    self.grid.name,
                    excerpt(&given.0),
                    role.name
                ))
                .mend(mend)
            })?;
            if matches!(&stated, Stated::Known(own) if !own.is_like(&unit)) {
                self.notice(format!(
                    "column `{title}` is read as {}, as asked, and not as its title says",
                    unit.name
                ));
            }
            return Ok(Some((unit, "as asked".to_owned())));
        }
        match stated {
            Stated::Known(unit) => Ok(Some((unit, "from the header".to_owned()))),
            Stated::Unknown(_) if quantity == Quantity::Temperature && self.has_a_fallback_unit => {
                Ok(None)
            }
            Stated::Unknown(unit) => {
                let error = self.grid.header_fault(format!(
                    "column `{title}` is in no known unit: `{}` cannot be converted",
                    excerpt(&unit)
                ));
                self.doubt(error.mend(mend)).map(|()| None)
            }
            Stated::Nothing if examples.is_empty() => Ok(None),
            Stated::Nothing => match self.unit_from_its_column(quantity)? {
                None => self.remarked_unit(column, quantity, &mend),
                found => Ok(found),
            },
        }
    }

    /// Loggers may give the unit in a column of its own.
    fn unit_from_its_column(&mut self, quantity: Quantity) -> Result<Option<(Measure, String)>> {
        let is_of_units = |heading: &Heading| -> bool {
            ["unit", "units"].contains(&squeeze(&heading.title).as_str())
        };
        let Some(column) = self.grid.headings.iter().position(is_of_units) else { return Ok(None) };
        let units: Vec<(&str, Option<Measure>)> = self
            .distinct(column)
            .into_iter()
            .map(|unit| (unit, quantity.parse(&words(unit))))
            .collect();
        let Some((name, Some(unit))) = units.iter().find(|(_, unit)| unit.is_some()).cloned()
        else {
            return Ok(None);
        };
        if let Some((other, _)) = units
            .iter()
            .find(|(_, other)| !other.as_ref().is_some_and(|other| other.is_like(&unit)))
        {
            let error = self.grid.header_fault(format!(
                "its rows are in different units, `{}` and `{}`",
                excerpt(name),
                excerpt(other)
            ));
            return self.doubt(error.mend(self.how_to_select(column))).map(|()| None);
        }
        self.note_use(column, "the unit");
        Ok(Some((unit, "from its column".to_owned())))
    }

    fn remarked_unit(
        &mut self,
        column: usize,
        quantity: Quantity,
        mend: &str,
    ) -> Result<Option<(Measure, String)>> {
        let (mut own, mut general, mut passing) = (Vec::new(), Vec::new(), Vec::new());
        // Tenths are whole numbers. Beside 18.5, a remark of 0.1 °C says how fine the readings are.
        let mut values =
            self.grid.rows.iter().filter_map(|row| self.marks.parse(row.cell(column)).ok());
        let has_fractions = values.any(|value| value.fract() != 0.0);
        let is_of_precision = has_fractions && self.input.file.is_read_by(Rule::Values);
        let meant = |unit: Measure| if is_of_precision { unit.in_whole_degrees() } else { unit };
        for (line, text) in self.grid.remarks.iter().take(500) {
            match preamble::mention(text, &self.grid.headings, column, quantity) {
                Some(Mention::OfColumn(unit)) => own.push((*line, meant(unit))),
                Some(Mention::OfKind(unit)) => general.push((*line, meant(unit))),
                Some(Mention::Passing(unit)) if !unit.is_plain() => passing.push((*line, unit)),
                _ => {}
            }
        }
        let (found, title) =
            (if own.is_empty() { general } else { own }, excerpt(&self.grid.title(column)));
        let Some((line, unit)) = found.first().cloned() else {
            if let Some((line, unit)) = passing.first() {
                self.notice(format!(
                    "line {line} speaks of {}, which is not taken as the unit of `{title}`; {mend}",
                    unit.name
                ));
            }
            return Ok(None);
        };
        if let Some((other_line, other)) = found.iter().find(|(_, other)| !other.is_like(&unit)) {
            let error = self.grid.header_fault(format!(
                "`{title}` could be in {}, by line {line}, or in {}, by line {other_line}",
                unit.name, other.name
            ));
            self.doubt(error.mend(mend))?;
        }
        self.grid.other_lines.values_mut().for_each(|lines| lines.retain(|&other| other != line));
        self.grid.set_aside("units", line);
        Ok(Some((unit, format!("from line {line}"))))
    }

    pub fn note_unit(&mut self, column: &Column, said: String) {
        self.used
            .iter_mut()
            .filter(|used| used.role == column.role)
            .for_each(|used| used.unit = Some(said.clone()));
    }

    /// A unit on one of a pair of columns holds for both.
    pub fn share_unit(&mut self, pair: &mut [Column; 2]) -> Option<Measure> {
        let (giver, taker) = if pair[0].unit.is_some() { (0, 1) } else { (1, 0) };
        let unit = pair[giver].unit.clone().filter(|_| pair[taker].unit.is_none())?;
        let said = format!("{} (as `{}`)", unit.name, excerpt(&self.grid.title(pair[giver].index)));
        self.note_unit(&pair[taker], said);
        pair[taker].unit = Some(unit.clone());
        Some(unit)
    }
}
