//! The waypoints of a GPX file. Each tag within one that holds text is a property, those under
//! `extensions` too.

use super::{DEEPEST, Feature, Points};
use crate::{error::Result, text::excerpt};
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesRef, BytesStart, Event},
};

const EXPORT_AGAIN: &str = "export it again, as GPX, GeoJSON or CSV";

fn attribute(tag: &BytesStart<'_>, name: &str) -> String {
    let mut all = tag.attributes();
    let found = all.with_checks(false).flatten().find(|one| one.key.as_ref() == name);
    let value = found.and_then(|one| one.normalized_value(XmlVersion::Implicit1_0).ok());
    value.unwrap_or_default().trim().to_owned()
}

/// Only XML's own entities are known, so a file can neither swell nor bring in another.
fn resolved(entity: &BytesRef<'_>) -> Option<String> {
    let character = entity.resolve_char_ref().ok()?.map(String::from);
    character.or_else(|| resolve_xml_entity(entity).map(str::to_owned))
}

pub fn read(text: &str, points: &mut Points<'_>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0;
    let mut feature: Option<Feature> = None;
    let mut content = String::new();
    loop {
        let offset = text.floor_char_boundary(reader.buffer_position() as usize);
        let event = reader.read_event().map_err(|cause| {
            let problem = format!("it cannot be read as GPX: {}", excerpt(&cause.to_string()));
            points.fault(reader.error_position() as usize, problem).mend(EXPORT_AGAIN)
        })?;
        match event {
            Event::Start(tag) => {
                depth += 1;
                content.clear();
                match (depth, tag.local_name().as_ref()) {
                    (1, "gpx") => {}
                    (1, _) => {
                        return Err(points
                            .fault(offset, "it is XML, but not GPX")
                            .mend(EXPORT_AGAIN));
                    }
                    (2, "wpt") => {
                        let places = vec![["lon", "lat"].map(|axis| attribute(&tag, axis))];
                        feature = Some(Feature { offset, places, properties: Vec::new() });
                    }
                    (2, "trk" | "rte") => points.add(Feature { offset, ..Feature::default() })?,
                    _ if depth > DEEPEST => return Err(points.too_deep(offset)),
                    _ => {}
                }
            }
            Event::Text(part) => content += &part,
            Event::CData(part) => content += &part,
            Event::GeneralRef(entity) => {
                content += &resolved(&entity).ok_or_else(|| {
                    let problem = format!("`&{};` is no character", excerpt(&entity));
                    points.fault(offset, problem).mend("write the character itself")
                })?;
            }
            Event::End(tag) => {
                let value = std::mem::take(&mut content).replace(char::is_control, " ");
                if depth == 2 {
                    feature.take().map_or(Ok(()), |waypoint| points.add(waypoint))?;
                } else if let Some(waypoint) = feature.as_mut().filter(|_| !value.trim().is_empty())
                {
                    waypoint.properties.push((tag.local_name().as_ref().to_owned(), value));
                }
                depth -= 1;
            }
            Event::Eof if depth > 0 => {
                return Err(points
                    .fault(offset, "it ends before its closing tags")
                    .mend(EXPORT_AGAIN));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
