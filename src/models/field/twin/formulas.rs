//! Lets the solver bound the user's formulas over a step.

use super::Twin;
use crate::{
    engine::{
        lookout::{Formulas, Review},
        model::Side,
        track::{Amounts, Path},
    },
    models::field::{kind::Group, own::review::Passage},
};

impl Formulas for Twin {
    fn places_with_formulas(&self) -> usize {
        if self.field.own.is_some() { self.field.shape.sites } else { 0 }
    }

    fn review(&self, site: usize, path: Path<'_>) -> Review {
        let sizes = &|groups: &[Group], number: usize, amounts: Amounts<'_>| -> f64 {
            let size = |&group: &Group| -> f64 { self.variables(group, number).map(amounts).sum() };
            groups.iter().map(size).sum()
        };
        Passage { field: &self.field, period: &self.period, side: Side::Twin, site, path, sizes }
            .review()
    }

    fn title(&self, formula: usize) -> String {
        self.field.title_of(formula)
    }
}
