//! What the individuals did at any point: a treatment, a sweep, a fit or an action can switch on what
//! the scenario's own values leave out.

use super::{actions::Actions, led_by};
use crate::{
    error::Result,
    output::folder::Folder,
    scenario::{
        Override, Scenario,
        described::{Biology, Study},
    },
};

/// What there is to say of the scenario with other values. Its model may be too large to keep.
pub struct Variant {
    /// How a sentence about it begins.
    opening: String,
    biology: Biology,
    twin: &'static str,
}

/// Each change that the study made, on its own.
pub fn variants(
    folder: &Folder,
    scenario: &Scenario,
    actions: &Actions<'_>,
    study: &Study,
) -> Result<Vec<Variant>> {
    let mut variants = Vec::new();
    let mut add = |opening: String, changes: &[Override], treatment: usize| {
        // Values that make no model were not run.
        let Ok(model) = scenario.model_under(changes, treatment) else { return };
        let biology = (scenario.family.biology)(&*model, study);
        variants.push(Variant { opening, biology, twin: model.methods().twin });
    };
    if folder.manifest.only.is_none() {
        for (index, treatment) in scenario.treatments.iter().enumerate() {
            if !treatment.changes.is_empty() {
                add(format!("Under `{}`", treatment.name), &[], index);
            }
        }
        for end in scenario.ends_of_the_sweep() {
            add(format!("At other values of `{}`", end.key), &[end], 0);
        }
    }
    let fit = scenario.first.settings.fit.iter().filter(|_| folder.manifest.is_fit);
    for fitted in fit.flat_map(|fit| &fit.keys) {
        let end = Override::of(&fitted.key, fitted.to.into());
        add(format!("At other values of `{}`", fitted.key), &[end], 0);
    }
    for taken in actions.taken.iter().filter(|taken| !taken.keys.set.is_empty()) {
        let changes = Override::listed(taken.name, &taken.keys.set)?;
        add(format!("After the action `{}`", taken.name), &changes, taken.treatment);
    }
    Ok(variants)
}

/// That of the `base`, and then whatever each variant adds to it.
pub fn of_all(mut base: Biology, variants: &[Variant]) -> Biology {
    let mut said = base.sentences.clone();
    for variant in variants {
        base.absent.retain(|name| variant.biology.absent.contains(name));
        for sentence in &variant.biology.sentences {
            if !said.contains(sentence) {
                said.push(sentence.clone());
                base.sentences.push(led_by(&variant.opening, sentence));
            }
        }
    }
    base
}

/// A sentence on each other kind of twin than the `usual` that the variants have.
pub fn other_twins(variants: &[Variant], usual: &str) -> Vec<String> {
    let mut said = vec![usual];
    let mut sentences = Vec::new();
    for variant in variants {
        if !said.contains(&variant.twin) {
            said.push(variant.twin);
            sentences.push(format!("{}, it was {}.", variant.opening, variant.twin));
        }
    }
    sentences
}
