//! The points of a GeoJSON file (RFC 7946), with their properties.

use super::{DEEPEST, Feature, Points};
use crate::{
    error::{Error, Result},
    input::grid::{MOST_CELLS, MOST_ROWS},
    text::excerpt,
};
use serde::{
    Deserialize,
    de::{Deserializer, MapAccess, Visitor},
};
use serde_json::value::RawValue;

/// EPSG codes of longitude and latitude, on datums that are alike within a field.
const IN_DEGREES: [u32; 8] = [84, 4326, 4979, 4258, 4269, 4283, 4617, 7844];
/// And of grids in metres that keep distances to about 0.1%: UTM's zones, and some national ones.
const IN_METRES: [std::ops::RangeInclusive<u32>; 10] = [
    32601..=32660,
    32701..=32760,
    25828..=25838,
    26901..=26923,
    28348..=28358,
    27700..=27700,
    28992..=28992,
    2154..=2154,
    2056..=2056,
    2193..=2193,
];
/// Web Mercator, whose "metres" are too long by 56% at 50° north.
const STRETCHED: [u32; 3] = [3857, 3785, 900_913];

/// A collection, a feature or a geometry. Its parts are left as text until they are needed.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
    #[serde(borrow)]
    properties: Option<Properties<'a>>,
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    #[serde(borrow)]
    crs: Option<&'a RawValue>,
}

/// In their order, and with any name that comes twice.
#[derive(Default)]
struct Properties<'a>(Vec<(String, &'a RawValue)>);

impl<'de: 'a, 'a> Deserialize<'de> for Properties<'a> {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> std::result::Result<Self, D::Error> {
        reader.deserialize_map(Self::default())
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Properties<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("properties in braces")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> std::result::Result<Self, M::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

pub fn read(text: &str, points: &mut Points<'_>) -> Result<()> {
    check_limits(text, points)?;
    let whole: Object<'_> = parse(text, points)?;
    if let Some(crs) = whole.crs {
        take_system(crs, points)?;
    }
    match (whole.kind.as_deref(), &whole.features) {
        (Some("FeatureCollection"), Some(features)) => {
            features.iter().try_for_each(|feature| points.add(feature_in(feature.get(), points)?))
        }
        (Some("Feature" | "Point" | "MultiPoint"), _) => points.add(feature_in(text, points)?),
        _ => Err(points
            .fault(0, "it is JSON, but no GeoJSON collection of points")
            .mend("export it again, as GeoJSON, GPX or CSV")),
    }
}

/// Before anything is built from it.
fn check_limits(text: &str, points: &Points<'_>) -> Result<()> {
    let mut depth: usize = 0;
    let mut is_in_text = false;
    let mut is_escaped = false;
    let mut features = 0;
    let mut values = 0;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => is_in_text = !is_in_text,
            _ if is_in_text => {}
            b'{' | b'[' if depth == DEEPEST => return Err(points.too_deep(offset)),
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            b',' if depth == 2 => features += 1,
            b',' => values += 1,
            _ => {}
        }
    }
    if features >= MOST_ROWS || values > MOST_CELLS { Err(points.grid.too_large()) } else { Ok(()) }
}

/// Where a `part` of the file's text starts.
fn offset_of(part: &str, points: &Points<'_>) -> usize {
    part.as_ptr().addr() - points.text.as_ptr().addr()
}

fn parse<'a, T: Deserialize<'a>>(part: &'a str, points: &Points<'_>) -> Result<T> {
    serde_json::from_str(part).map_err(|cause| {
        let above = part.split_inclusive('\n').take(cause.line().saturating_sub(1));
        let offset = offset_of(part, points) + above.map(str::len).sum::<usize>();
        let cause = cause.to_string();
        let cause = excerpt(cause.split(" at line ").next().unwrap_or_default());
        points
            .fault(offset, format!("it cannot be read as GeoJSON: {cause}"))
            .mend("correct it, or export it again")
    })
}

/// Text without its quotes, and any other value as it is written.
fn cell(value: &RawValue) -> String {
    let text: serde_json::Result<Option<String>> = serde_json::from_str(value.get());
    text.map_or_else(|_| value.get().to_owned(), Option::unwrap_or_default)
        .replace(char::is_control, " ")
}

fn feature_in(part: &str, points: &Points<'_>) -> Result<Feature> {
    let feature: Object<'_> = parse(part, points)?;
    let geometry = feature.geometry.map(|geometry| parse(geometry.get(), points)).transpose()?;
    let geometry: &Object<'_> = geometry.as_ref().unwrap_or(&feature);
    let positions: Vec<Vec<&RawValue>> = match (geometry.kind.as_deref(), geometry.coordinates) {
        (Some("Point"), Some(position)) => vec![parse(position.get(), points)?],
        (Some("MultiPoint"), Some(positions)) => parse(positions.get(), points)?,
        // It has no place, which is an error of its row.
        (Some("Feature" | "Point" | "MultiPoint") | None, _) => vec![Vec::new()],
        _ => Vec::new(),
    };
    let place = |position: &Vec<&RawValue>| -> [String; 2] {
        [0, 1].map(|axis| position.get(axis).map(|value| cell(value)).unwrap_or_default())
    };
    let listed = feature.properties.iter().flat_map(|properties| &properties.0);
    let mut properties: Vec<(String, String)> =
        listed.map(|(name, value)| (name.clone(), cell(value))).collect();
    if let Some(id) = feature.id.filter(|_| properties.iter().all(|(name, _)| name != "id")) {
        properties.push(("id".to_owned(), cell(id)));
    }
    Ok(Feature {
        offset: offset_of(part, points),
        places: positions.iter().map(place).collect(),
        properties,
    })
}

/// The standard allows only degrees, but mapping programs still write other systems and name them.
fn take_system(crs: &RawValue, points: &mut Points<'_>) -> Result<()> {
    let numbers = crs.get().split(|c: char| !c.is_ascii_digit());
    let code: u32 = numbers.filter_map(|digits| digits.parse().ok()).next_back().unwrap_or(0);
    let refuse = |problem: &str, or: &str| -> Error {
        points
            .fault(
                offset_of(crs.get(), points),
                format!("its places are in EPSG:{code}, {problem}"),
            )
            .mend(format!("export it in WGS 84 (EPSG:4326){or}"))
    };
    let has_a_unit = points.input.guide.units.contains_key("x");
    if IN_METRES.iter().any(|codes| codes.contains(&code)) {
        points.name_the_axes(["x (m)", "y (m)"]);
    } else if STRETCHED.contains(&code) {
        return Err(refuse("which stretches distances", ""));
    } else if !IN_DEGREES.contains(&code) {
        let say = points.input.written.pairs("units", &[("x", "m"), ("y", "m")]);
        if !has_a_unit {
            return Err(refuse(
                "whose unit is not known",
                &format!("; or if that is metres, {say}"),
            ));
        }
        points.name_the_axes(["x", "y"]);
    }
    Ok(())
}
