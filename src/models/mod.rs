//! The models. Each is a folder, and none imports another.

mod crop;
mod field;
mod lattice;
mod patch;
mod row;

use crate::{
    error::{Error, Result},
    report::{Illustrate, Illustrated},
    scenario::{
        Scenario,
        family::{Families, Family, Parameters},
    },
    studies::verify::{Verification, Verified, ladder::Ladder},
};
use std::{any::Any, sync::LazyLock};

pub static ALL: &[Entry] = &[
    Entry::of::<field::Keys>(),
    Entry::of::<patch::Keys>(),
    Entry::of::<row::Keys>(),
    Entry::of::<crop::Keys>(),
    Entry::of::<lattice::Keys>(),
];

/// What each layer below is handed of one model.
pub struct Entry {
    pub family: Family,
    pub illustrate: Illustrate,
    pub checks: fn(&mut Verification) -> Result<()>,
    pub ladder: fn(&Scenario) -> Result<Ladder>,
}

impl Entry {
    const fn of<Keys: Parameters<Model: Illustrated> + Verified>() -> Self {
        Self {
            family: Family::of::<Keys>(),
            illustrate: |model| Some((model as &dyn Any).downcast_ref::<Keys::Model>()?),
            checks: Keys::CHECKS,
            ladder: Keys::LADDER,
        }
    }
}

pub fn families() -> Families {
    static FAMILIES: LazyLock<Vec<Family>> =
        LazyLock::new(|| ALL.iter().map(|entry| entry.family).collect());
    &FAMILIES
}

pub fn entry(family: &Family) -> Result<&'static Entry> {
    let found = ALL.iter().find(|entry| entry.family.name == family.name);
    found.ok_or_else(|| Error::failure(format!("the model {} is not listed", family.name)))
}
