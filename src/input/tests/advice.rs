//! Advice is right, or names no column.

use super::{assert_refused, given, map, observe, suggested};
use crate::{
    error::Result,
    input::{account::Log, counts, profile::Profile, weather::Weather},
};

/// The error with its help, or else the warnings.
fn said<T>(read: Result<(T, Log)>) -> String {
    read.map_or_else(|error| error.to_string(), |(_, log)| log.notices.join("\n"))
}

fn proposes(said: &str, title: &str) -> bool {
    said.contains(&format!("= \"{title}\"")) || said.contains(&format!("{{ {title} ="))
}

#[test]
fn no_column_is_proposed_for_a_role_just_because_it_is_left_over() {
    for (advice, title) in [
        (said(observe("day,aphids,max_temp\n0,5,21\n7,9,25", "", 1)), "max_temp"),
        (said(observe("day,aphids,spiders\n0,5,21\n7,9,25", "", 1)), "spiders"),
        (said(observe("Messstelle,aphids\n4711,5\n4712,9", "", 1)), "Messstelle"),
        (said(map("Breite,Laenge\n48.1,11.5\n48.2,11.6", "")), "Breite"),
        (said(map("x,y,Hoehe\n1,2,30\n3,4,50", "")), "Hoehe"),
    ] {
        assert!(!proposes(&advice, title), "{advice}");
    }
    assert!(proposes(&said(map("x,y,ahpids\n1,2,30\n3,4,50", "")), "ahpids"));
}

#[test]
fn only_a_column_that_tells_repeated_rows_apart_is_proposed_for_that() {
    let rows = |first: &str, last: &str| {
        format!(
            "{first},Beob,observer,wind,Variante,{last}\n1,AB,AB,1.5,p,5\n1,AB,CD,2.5,q,6\n2,CD,AB,1.5,p,7\n2,CD,CD,2.5,q,8"
        )
    };
    let weather = rows("date", "tmin,tmax")
        .replace("\n", "\n2020-01-0")
        .replace(",p,", ",p,1,")
        .replace(",q,", ",q,1,");
    for advice in [
        said(observe(rows("day", "aphids"), "", 1)),
        said(given(rows("day", "ladybugs"), "", |input, log| counts::read(input, None, log))),
        said(given(rows("x", "aphids"), "", |input, log| Profile::read(input, 9.0, log))),
        said(given(weather, "", |input, log| Weather::read(input, None, log))),
        said(map(rows("x", "y").replace(",6\n", ",5\n").replace(",q,8", ",q,7"), "")),
    ] {
        assert!(proposes(&advice, "Variante"), "{advice}");
        assert!(
            !["Beob", "observer", "wind"].iter().any(|title| proposes(&advice, title)),
            "{advice}"
        );
    }
}

#[test]
fn the_mend_for_surveys_under_an_unknown_title_keeps_the_first() {
    let text = "x,y,t,aphids\n0,0,1,5\n3,0,1,8\n0,0,2,19\n3,0,2,25";
    assert!(said(map(text, "")).contains(r#"columns = { survey = "t" }"#));
    assert_eq!(map(text, "columns = { survey = 't' }").unwrap().0.starts[0], [5.0, 8.0]);
}

#[test]
fn a_code_among_degrees_is_not_blamed_on_swapped_axes() {
    for code in ["999,999", "40.1,999", "99,-88.2", "-9999,-9999", "999.9,999.9"] {
        let text = format!("lat,lon\n40.1,-88.2\n{code}\n40.1001,-88.2\n{code}");
        let advice = said(map(&*text, ""));
        assert!(advice.contains("missing") && !advice.contains("swapped"), "{advice}");
        assert_eq!(map(&*text, &suggested(map(&*text, ""))).unwrap().0.lines, [2, 4]);
    }
    let swapped = "lat,lon\n-104.8,38.9\n-104.8001,38.9";
    assert_refused(map(swapped, ""), "seem to be swapped");
    assert!(map(swapped, &suggested(map(swapped, ""))).is_ok());
    assert!(!said(map("lat,lon\n40.1,-88.2\n401.2,-88.2\n40.1,-88.3", "")).contains("swapped"));
}
