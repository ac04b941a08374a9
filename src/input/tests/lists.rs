//! Several columns for one role.

use super::{assert_refused, given, map, observe};
use crate::input::counts;

const SPECIES: &str =
    "day,aphids,ladybug (7-spot),Harmonia axyridis,ladybird 14-spot,ladybug eggs,ladybugs SE
0,35,1,3,1,9,0.2
7,120,0,5,2,9,0.3";

fn ladybugs(text: &str, guide: &str) -> Vec<f64> {
    let (all, _) = observe(text, guide, 1).unwrap();
    all.iter().filter(|count| count.population == 1).map(|count| count.size).collect()
}

fn mend_in(said: &str) -> &str {
    said.rsplit("write `").next().unwrap().split('`').next().unwrap()
}

#[test]
fn every_column_of_a_population_is_named_and_the_mend_adds_them_up() {
    for text in [SPECIES, &SPECIES.replace("(7-spot)", "7-spot")] {
        let said = observe(text, "", 1).unwrap().1.notices.concat();
        assert!(!said.contains("eggs") && !said.contains("SE"), "{said}");
        assert_eq!(ladybugs(text, mend_in(&said)), [5.0, 7.0], "{said}");
        assert!(observe(text, mend_in(&said), 1).unwrap().1.notices.is_empty());
    }
    let alike = "day,ladybugs (a),ladybugs (b),ladybugs (c)\n0,1,2,3\n7,4,5,6";
    assert_refused(
        observe(alike, "", 1),
        "`ladybugs (b)` and `ladybugs (c)` could all be ladybugs",
    );
    let said = format!("{:?}", observe(alike, "", 1).err().unwrap()).replace("\\\"", "\"");
    assert_eq!(ladybugs(alike, mend_in(&said)), [6.0, 15.0]);
}

#[test]
fn a_total_is_never_added_to_its_parts() {
    for title in ["ladybugs", "total ladybugs"] {
        let text = format!("day,aphids,{title},ladybug a,ladybug b\n0,1,3,1,2\n7,1,9,4,5");
        assert!(observe(text, "", 1).unwrap().1.notices.is_empty());
    }
    let text = "day,aphids,ladybug (a),ladybug b,all ladybugs\n0,1,1,2,3\n7,1,4,5,9";
    assert_eq!(
        ladybugs(text, mend_in(&observe(text, "", 1).unwrap().1.notices.concat())),
        [3.0, 9.0]
    );
}

#[test]
fn a_sum_is_missing_if_one_of_its_terms_is() {
    let both = "columns = { ladybugs = ['a', 'b'] }";
    let text = "day,a,b\n0,1,2\n3,NA,2\n5,,\n7,4,5";
    assert_eq!(ladybugs(text, both), [3.0, 9.0]);
    assert!(observe(text, both, 1).unwrap().1.notices[0].contains("on line 3, only some"));
    let (means, _) = given(text, both, |input, log| counts::read(input, None, log)).unwrap();
    assert_eq!(means, [[0.0, 3.0], [7.0, 9.0]]);
    let (places, _) = map("x,y,a,b\n0,0,1,2\n1,1,3,", "columns = { aphids = ['a', '4'] }").unwrap();
    assert_eq!(places.starts[0], [3.0, 25.0]);
}

#[test]
fn each_term_is_converted_and_unlike_terms_are_refused() {
    let both = "columns = { ladybugs = ['a', 'b'] }";
    assert_eq!(ladybugs("day,a (per plant),b (per 10 plants)\n0,1,20", both), [3.0]);
    assert_refused(observe("day,a (per plant),b\n0,1,20", both, 9), "only one is a density");
    assert_refused(observe("day,a\n0,1", "columns = { ladybugs = ['a', '2'] }", 1), "`a` twice");
    assert_refused(map("a,b,y\n0,1,2", "columns = { x = ['a', 'b'] }"), "gives `x` 2 columns");
}

#[test]
fn a_group_may_span_two_columns() {
    let text = "location,patch,day,aphids\nN,1,0,5\nN,1,7,20\nS,1,0,9\nS,1,7,41";
    let said = observe(text, "columns = { group = 'patch' }", 1).unwrap().1.notices.concat();
    assert!(said.contains(r#"columns = { group = ["patch", "location"] }"#), "{said}");
    let (all, log) = observe(text, "columns = { group = ['location', 'patch'] }", 1).unwrap();
    assert_eq!(all.iter().map(|count| count.group).collect::<Vec<_>>(), [0, 0, 1, 1]);
    assert!(log.notices.is_empty());
}
