//! The manifest's list of failures, written and read one at a time.

use super::{
    failures::{Failure, Listing},
    manifest::{FILE, open},
};
use crate::error::{Error, Result};
use serde::{
    Deserializer, Serializer,
    de::{DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor},
    ser::SerializeSeq,
};
use std::{fmt, path::Path};

pub fn write_failures<S: Serializer>(
    failures: &Listing<'_>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    let (mut list, mut written) = (serializer.serialize_seq(None)?, Ok(()));
    failures(&mut |failure| {
        if written.is_ok() {
            written = list.serialize_element(&failure);
        }
    })
    .map_err(serde::ser::Error::custom)?;
    written.and_then(|()| list.end())
}

/// Hands each failure that the folder's manifest lists to `visit`.
pub fn read_failures(folder: &Path, visit: &mut dyn FnMut(Failure)) -> Result<()> {
    let path = folder.join(FILE);
    let mut json = serde_json::Deserializer::from_reader(open(&path)?);
    FailureReader(visit)
        .deserialize(&mut json)
        .map_err(|cause| Error::io("read", &path, &cause.into()))
}

/// Walks through the manifest to its `failures`, and then through those.
struct FailureReader<'a>(&'a mut dyn FnMut(Failure));

impl<'de> DeserializeSeed<'de> for FailureReader<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for FailureReader<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of failures")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut manifest: M) -> std::result::Result<(), M::Error> {
        while let Some(key) = manifest.next_key::<String>()? {
            if key == "failures" {
                manifest.next_value_seed(FailureReader(self.0))?;
            } else {
                manifest.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }

    fn visit_seq<L: SeqAccess<'de>>(self, mut list: L) -> std::result::Result<(), L::Error> {
        while let Some(failure) = list.next_element()? {
            self.0(failure);
        }
        Ok(())
    }
}
