use super::{assert_refused, map, suggested};
use crate::testing::assert_close;

#[test]
fn labelled_units_become_metres() {
    assert_eq!(map("X (cm),Y [km]\n250,2\n", "").unwrap().0.points, [[2.5, 2000.0]]);
    assert_eq!(
        map("a,b\n250,2\n", "columns = { x = '1', y = '2' }\nunits = { x = 'cm', y = 'km' }")
            .unwrap()
            .0
            .points,
        [[2.5, 2000.0]]
    );
}

/// On WGS 84 at 45°, a degree is 111,132 m northwards and 78,847 m eastwards.
#[test]
fn degrees_are_projected_with_a_notice() {
    for rows in ["10,45\n10.001,45\n10,45.001", "179.9995,-45\n-179.9995,-45\n179.9995,-44.999"] {
        let (places, log) = map(format!("Longitude,Latitude\n{rows}"), "").unwrap();
        let [corner, east, north] = places.points[..] else { panic!() };
        assert_close(east[0] - corner[0], 78.847, 1e-4);
        assert_close(north[1] - corner[1], 111.132, 1e-4);
        assert!(log.notices[0].contains("projected to local metres"));
    }
    assert_refused(map("lon,lat\n10,45\n10.001,45\n0,0", ""), "line 4: the place is over");
}

#[test]
fn what_looks_like_degrees_must_be_settled() {
    let text = "x,y\n-104.82113,38.99021\n-104.82119,38.99028\n";
    assert_refused(map(text, ""), "line 2: the coordinates look like longitude and latitude");
    assert!(map(text, &suggested(map(text, ""))).unwrap().0.projection.is_some());
    assert!(map(text.replace("x,y", "x (m),y (m)"), "").unwrap().0.projection.is_none());
    assert!(map("x,y\n30,40\n30.25,40\n", "").is_ok());
}

#[test]
fn rows_and_columns_need_a_spacing() {
    for text in ["row,col\n1,1\n1,2\n3,1", "Row,Plant\nA,1\nA,2\nC,1"] {
        assert_refused(map(text, ""), "need a spacing");
        assert_eq!(
            map(text, "spacing = [0.5, 2]").unwrap().0.points,
            [[0.5, 2.0], [1.0, 2.0], [0.5, 6.0]]
        );
    }
}

#[test]
fn a_last_row_of_letters_is_no_note() {
    let (places, _) = map("row,col,aphids,height\nA,A,3,1\nB,B,NA,2", "spacing = [1]").unwrap();
    assert_eq!(places.starts[0], [3.0, 25.0]);
}

#[test]
fn a_column_that_may_be_the_counts_is_not_passed_over_in_silence() {
    let (places, log) = map("x,y,Blattläuse\n1,2,30\n3,4,50", "").unwrap();
    assert_eq!(places.starts[0], [25.0, 25.0]);
    assert!(
        log.notices[0].contains("(25) is used; column `Blattläuse` is not read"),
        "{:?}",
        log.notices
    );
    assert_refused(
        map("x,y,species,count\n1,2,aphids,30\n3,4,ladybugs,5", ""),
        "not all of aphids",
    );
}

#[test]
fn rows_that_may_be_no_plants_are_pointed_out() {
    let plants = "plant,x,y,aphids\na,1,2,5\nb,4,5,6\nc,2,2,7\nd,3,1,8\n";
    assert!(map(format!("{plants}e,0,3,9"), "").unwrap().1.notices.is_empty());
    for (last, notice) in [
        ("e,-99,3,9", "line 6: `-99` in column `x` is far from the others"),
        ("e,2,9999,9", "line 6: `9999` in column `y` is far from the others"),
        ("Yhteensä,2.5,2.5,26", "line 6 is the sum of the others"),
        ("All plants,2.5,2.5,6.5", "line 6: skipped as a summary"),
    ] {
        let notices = map(format!("{plants}{last}"), "").unwrap().1.notices.concat();
        assert!(notices.contains(notice), "{notices}");
    }
}

#[test]
fn row_numbers_are_not_taken_for_x() {
    let text = "\"\",X,UTM_E,UTM_N\n1,1,500,70\n2,2,510,80";
    assert_eq!(map(text, "").unwrap().0.points, [[500.0, 70.0], [510.0, 80.0]]);
}
