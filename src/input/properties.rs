//! No bytes make a reader panic, and no way of writing a table changes what is read.

use super::{
    counts,
    day::Day,
    profile::Profile,
    tests::{given, map, observe, workbook},
    weather::Weather,
};
use crate::testing::properties;
use proptest::{prelude::*, sample::Index};

const GOOD: [&str; 11] = [
    "<?xml version='1.0'?>\n<gpx>\n<wpt lat='45' lon='10'><name>é &amp; b</name></wpt>\n<wpt lat='45.001' lon='10'/></gpx>",
    r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":1,"properties":{"aphids":"3"},"geometry":{"type":"MultiPoint","coordinates":[[10,45]]}}]}"#,
    "lon,lat,aphids\n-104.82113,38.99021,3\n-104.82119,38.99028,4\nTotal,,7\n",
    ",Position (cm),\nplant,x,y\n# 1,1,2\n# 2,3,4\n",
    "plot,2001-05-01,2001-05-08\nA,1,2\nB,3,4\n",
    "time (weeks),site,species,count\n0,0,aphids,3\n1,2,ladybugs,4\n",
    "timestamp,temp (C)\n2001-06-01 00:00,3\n2001-06-01 12:00,9\n2001-06-02 00:00,4\n2001-06-02 12:00,8\n",
    "@DATE  TMAX  TMIN\n19165  20.5   9.0\n19166  22.0  11.0\n",
    "x,y,aphids\n0,1.5,3\n2,2,40\n\"3\",4,0\n",
    "# a row\nx;aphids\n0;1,5\n5;2\n10;1.200,5\n",
    "date\ttmin (°C)\ttmax (°C)\n2020-02-28\t3\t14\n2020-02-29\t-1\t9.5\n2020-03-01\tNA\t12\n2020-03-02\t4\t20\n",
];
const PIECES: &str = ", ; \t \n \r \" ' # - − . e 1e999 nan 0 / : % ( ) ° é \u{feff} \0 sep= < > </ { } [ ] & \\ 99999999999999999999";

/// Noise seldom gets past the header, so most cases are good files with some damage.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        4 => prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..4),
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..5usize, piece), 0..6);
    (prop::sample::select(&GOOD[..]), edits).prop_map(|(good, edits)| {
        let mut bytes = good.as_bytes().to_vec();
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), piece);
        }
        bytes
    })
}

const READERS: usize = 5;

fn refusals(bytes: &[u8]) -> Vec<String> {
    let errors: [_; READERS] = [
        map(bytes, "").err(),
        observe(bytes, "", 3).err(),
        given(bytes, "", |input, log| Profile::read(input, 10.0, log)).err(),
        given(bytes, "", |input, log| Weather::read(input, None, log)).err(),
        given(bytes, "", |input, log| counts::read(input, Day::of(2001, 5, 1), log)).err(),
    ];
    errors.into_iter().flatten().map(|error| error.to_string()).collect()
}

#[test]
fn each_undamaged_file_suits_a_reader() {
    for good in GOOD {
        assert!(refusals(good.as_bytes()).len() < READERS, "{:?}", refusals(good.as_bytes()));
    }
}

#[test]
fn a_header_of_no_titles_is_refused() {
    assert_eq!(refusals(b"!\"0").len(), READERS);
}

proptest! {
    #![proptest_config(properties(4000))]
    #[test]
    fn any_bytes_are_read_or_refused_by_name(
        bytes in prop_oneof![5 => damaged(), 1 => prop::collection::vec(any::<u8>(), 0..200)],
    ) {
        for message in refusals(&bytes) {
            prop_assert!(message.contains("t.csv"), "{message}");
        }
    }
}

proptest! {
    #![proptest_config(properties(300))]
    #[test]
    fn a_damaged_workbook_is_read_or_refused_by_name(
        cuts in prop::collection::vec((any::<Index>(), 0..9usize, "[0-9A-Z<>/=\"e.-]{0,9}"), 0..3),
        flips in prop::collection::vec((any::<Index>(), any::<u8>()), 0..2),
    ) {
        let mut cells = workbook::cells("x,y,date\n1,2,@43630.5\n3,4.5,@1");
        for (place, removed, piece) in cuts {
            let start = place.index(cells.len());
            cells.replace_range(start..cells.len().min(start + removed), &piece);
        }
        let mut bytes = workbook::packed(&[("Map", &cells)]);
        for (place, byte) in flips {
            *place.get_mut(&mut bytes) ^= byte;
        }
        for message in refusals(&bytes) {
            prop_assert!(message.contains("t.csv"), "{message}");
        }
    }

    #[test]
    fn a_map_is_the_same_however_it_is_written(
        plants in prop::collection::btree_map((0..5000u32, 0..5000u32), 0..900u32, 2..8),
        order in Just([0usize, 1, 2, 3]).prop_shuffle(),
        separator in prop::sample::select(&[",", ";", "\t", "|", "workbook"][..]),
        (unit, per_metre) in prop::sample::select(&[(" (m)", 1.0), ("_cm", 100.0), (" [mm]", 1000.0)][..]),
        (is_upper, has_title, has_total) in any::<(bool, bool, bool)>(),
    ) {
        let mut rows = vec![[format!("x{unit}"), format!("y{unit}"), "aphids".to_owned(), "notes".to_owned()]];
        for (&(x, y), aphids) in &plants {
            let [x, y] = [x, y].map(|cm| (f64::from(cm) * per_metre / 100.0).to_string().replace('.', if separator == ";" { "," } else { "." }));
            rows.push([x, y, aphids.to_string(), "fine".to_owned()]);
        }
        let between = separator.replace("workbook", ",");
        let mut lines: Vec<String> = rows.iter().map(|row| order.map(|column| row[column].as_str()).join(&between)).collect();
        lines.extend(has_total.then(|| format!("Total{between}99")));
        let text = format!("{}{}", if has_title { "North field\n\n" } else { "" }, lines.join("\n"));
        let text = if is_upper { text.to_uppercase() } else { text };
        let bytes = if separator == "workbook" { workbook::of(&[("Map", &text)]) } else { text.into_bytes() };
        let (places, log) = map(bytes, "").unwrap();
        prop_assert_eq!(places.points.len(), plants.len());
        for (row, (&(x, y), &aphids)) in plants.iter().enumerate() {
            let [east, north] = places.points[row];
            prop_assert!((100.0 * east - f64::from(x)).abs() + (100.0 * north - f64::from(y)).abs() < 1e-9);
            prop_assert_eq!(places.starts[0][row], f64::from(aphids));
        }
        prop_assert_eq!((log.accounts[0].used.len(), log.accounts[0].ignored_columns.len()), (3, 1));
    }
}
