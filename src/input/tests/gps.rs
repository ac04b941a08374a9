use super::{assert_refused, map, suggested};
use crate::{input::gps::DEEPEST, testing::assert_close};

const PLANTS: [[&str; 4]; 3] =
    [["10", "45", "A", "5"], ["10.001", "45", "B & C", "0"], ["10", "45.001", "D", "12"]];

fn gpx(between: &str) -> String {
    let waypoint = |[lon, lat, name, aphids]: [&str; 4]| {
        let name = name.replace('&', "&amp;");
        format!(
            r#"<wpt lat='{lat}' lon="{lon}"><name>{name}</name><extensions><ogr:aphids><![CDATA[{aphids}]]></ogr:aphids></extensions></wpt>"#
        )
    };
    let waypoints = PLANTS.map(waypoint).join(between);
    format!(
        "<?xml version='1.0'?>{between}<gpx><metadata><name>N</name></metadata>{between}{waypoints}</gpx>"
    )
}

fn geojson(between: &str, more: &str) -> String {
    let feature = |[lon, lat, name, aphids]: [&str; 4]| {
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}","x":1,"y":1,"lat":0,"aphids":{aphids}}},"geometry":{{"type":"Point","coordinates":[{lon},{lat},250]}}}}"#
        )
    };
    let features = PLANTS.map(feature).join(&format!(",{between}"));
    format!(r#"{{"type":"FeatureCollection",{more}{between}"features":[{between}{features}]}}"#)
}

/// On WGS 84 at 45°, a degree is 111,132 m northwards and 78,847 m eastwards.
#[test]
fn points_are_projected_and_their_properties_are_columns() {
    for (text, lines) in [
        (gpx("\n"), [3, 4, 5]),
        (gpx(""), [1, 2, 3]),
        (geojson("\r\n", ""), [3, 4, 5]),
        (
            geojson(
                "",
                r#""crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}},"#,
            ),
            [1, 2, 3],
        ),
    ] {
        let (places, _) = map(&*text, "").unwrap();
        assert_close(places.points[1][0] - places.points[0][0], 78.847, 1e-4);
        assert_close(places.points[2][1] - places.points[0][1], 111.132, 1e-4);
        assert_eq!((&places.lines[..], &places.starts[0][..]), (&lines[..], &[5.0, 0.0, 12.0][..]));
        assert_eq!(places.labels.unwrap().names, ["A", "B & C", "D"]);
        assert_eq!(map(&*text, "select = { name = 'd' }").unwrap().0.starts[0], [12.0]);
    }
}

#[test]
fn a_point_with_no_place_is_refused_with_the_line_to_skip() {
    for between in ["\n", ""] {
        for text in [
            gpx(between).replace(r#" lon="10.001""#, ""),
            geojson(between, "")
                .replace(r#"{"type":"Point","coordinates":[10.001,45,250]}"#, "null"),
        ] {
            assert_refused(map(&*text, ""), "`longitude` is missing");
            assert_eq!(map(&*text, &suggested(map(&*text, ""))).unwrap().0.starts[0], [5.0, 12.0]);
        }
    }
}

#[test]
fn tracks_and_areas_are_skipped_with_a_warning_and_are_no_map_by_themselves() {
    let track = "<trk><trkseg><trkpt lat='1' lon='1'><name>T</name></trkpt></trkseg></trk>";
    let area = r#"{"type":"Feature","properties":null,"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,1]]]}}"#;
    for text in [
        gpx("\n").replace("</gpx>", &format!("\n{track}</gpx>")),
        geojson("\n", "").replace(r#""features":["#, &format!(r#""features":[{area},"#)),
    ] {
        let (places, log) = map(text, "").unwrap();
        assert!(places.points.len() == 3 && log.notices[0].contains("skipped 1 feature"));
    }
    assert_refused(map(format!("<gpx>{track}</gpx>"), ""), "holds no points");
    assert_refused(map(area, ""), "holds no points");
}

#[test]
fn a_projected_system_is_read_only_if_its_lengths_are_known() {
    let named = |code: u32| {
        geojson(
            "",
            &format!(r#""crs":{{"properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}},"#),
        )
    };
    assert_eq!(map(named(32632), "").unwrap().0.points[1], [10.001, 45.0]);
    assert_refused(map(named(3857), "units = { x = 'm' }"), "stretches distances");
    assert_refused(map(named(2263), ""), "EPSG:2263, whose unit is not known");
    assert_close(
        map(named(2263), "units = { x = 'ft' }").unwrap().0.points[0][1],
        45.0 * 0.3048,
        1e-12,
    );
}

#[test]
fn faults_and_limits_name_the_line() {
    let deep = |open: &str, close: &str| open.repeat(100 * DEEPEST) + &close.repeat(100 * DEEPEST);
    let wide: String = (0..=20_000).map(|column| format!(r#""c{column}":1,"#)).collect();
    for (text, message) in [
        (gpx("\n").replace("</gpx>", ""), "line 5: it ends before its closing tags"),
        (gpx("\n").replace("D</name>", "D</nam>"), "line 5: it cannot be read as GPX"),
        (gpx("\n").replace("&amp;", "&secret;"), "line 4: `&secret;` is no character"),
        (
            gpx("\n").replace(">D<", &format!(">{}<", deep("<a>", "</a>"))),
            "line 5: it is nested over the limit of 64",
        ),
        ("<?xml version='1.0'?>\n<kml/>".to_owned(), "line 2: it is XML, but not GPX"),
        (geojson("\n", "").replace("12}", "12,}"), "line 5: it cannot be read as GeoJSON"),
        (
            geojson("\n", "").replace("12}", &format!("{}}}", deep("[", "]"))),
            "line 5: it is nested over the limit of 64",
        ),
        (
            geojson("\n", "").replace("12}", "[1,2]}"),
            "line 5: `[1,2]` in column `aphids` is not a number",
        ),
        (
            geojson("\n", "").replace(r#""x":1,"#, &wide),
            "over the limit of 2,000,000 rows, 20,000 columns",
        ),
        (r#"{"plants":[]}"#.to_owned(), "it is JSON, but no GeoJSON"),
    ] {
        assert_refused(map(text, ""), message);
    }
}
