use super::{assert_refused, map, suggested};

#[test]
fn usual_layouts_give_the_same_numbers_and_true_lines() {
    for (text, lines) in [
        ("x,y\n1.5,2\n3,4", [2, 3]),
        ("X;Y;note\r\n1,5;2;a\r\n3;4\r\n", [2, 3]),
        ("Map of x y\n\ny\tx\n2\t1.5\n\n\n\t\n4\t3\n", [4, 8]),
        ("# x y\n  1.5   2\n# note\n3\t4 \n", [2, 4]),
        ("sep=|\nx | y\nm | m\n1.5 | 2\nx|y\n3 | 4\n", [4, 6]),
        ("note, x, y\n \"a, b\", \"1,5\", 2\n5\" pot,3,4,,\n", [2, 3]),
        ("note,x,y\n\"two\nlines\",1.5,2\n,3,4\n", [2, 4]),
    ] {
        let (places, _) = map(text, "").unwrap();
        assert_eq!(
            (places.points, places.lines),
            (vec![[1.5, 2.0], [3.0, 4.0]], lines.to_vec()),
            "{text}"
        );
    }
}

#[test]
fn faults_name_the_line() {
    for (text, message) in [
        ("x,y\n1,2\n1,5,2,5\n", "t.csv, line 3: 4 values stand under 2"),
        ("x,y\n1,two\n", "line 2: `two` in column `y` is not a number"),
        ("x,y\n\n1,NA\n", "line 3: `y` is missing"),
        ("title\na,b\n1,2\n", "line 2: there is no column of `x` and `y` among: a, b"),
        ("x,X,y\n1,2,3\n", "columns `x` and `X` could both be x"),
        ("x,y,note\n1,2,\"oops\n3,4,\n", "line 2: a quotation mark is never closed"),
        ("x,y\n#DIV/0!,2\n", "line 2: `#DIV/0!` in column `x` is not a number"),
        ("x (furlongs),y\n1,2\n", "known unit"),
        ("x,y,aphids (per leaf)\n1,2,3\n", "per leaf"),
        ("\n\n", "holds no table"),
    ] {
        assert_refused(map(text, ""), message);
    }
    assert_refused(map("x,y\n1,2", "columns = { afids = 'x' }"), "role `afids`");
    assert_refused(map("a,b\n1,2", "columns = { x = 'a', y = 'A' }"), "both name column `a`");
}

#[test]
fn the_line_that_an_error_shows_mends_it() {
    for text in ["x,easting,y\n7,1,2\n3,9,4", "x,y\n7,2\n5,NA\n3,4", "x (paces),y (m)\n7,2\n3,4"] {
        assert_eq!(
            map(text, &suggested(map(text, ""))).unwrap().0.points,
            [[7.0, 2.0], [3.0, 4.0]],
            "{text}"
        );
    }
}

#[test]
fn every_column_and_line_is_accounted_for() {
    let text = "North field\nPlot,x (cm),y (cm),height,aphids\nA,100,200,3,4\n# windy\nB,1,1,1,1\nA,300,500,3,6\nA,9,9,9,9\nTotal,,,,20";
    let (_, log) = map(text, "select = { Plot = 'A' }\nskip_lines = [7]").unwrap();
    let lines = log.accounts[0].lines().join("\n");
    for expected in [
        "t.csv: 2 rows, from line 3 to 6",
        "x is column `x (cm)`, cm (from the header): 1 to 3 m",
        "aphids is column `aphids`: 4 to 6",
        "ignored column: `height`",
        "ignored above the header: line 1",
        "comments: line 4",
        ": line 5",
        "left out as asked: line 7",
        "summaries and notes: line 8",
    ] {
        assert!(lines.contains(expected), "{expected}\n{lines}");
    }
}

#[test]
fn remarks_with_no_title_are_ignored_but_values_that_were_pushed_along_are_refused() {
    for text in [
        "x,y\n1,2,windy\n3,4",
        "x,y\n1,2,windy, wet\n,,counted twice\n3,4,,dry",
        "x,y,note\n1,2,a,b\n3,4,c",
        "x y\n1 2 rather windy\n3 4",
    ] {
        let (places, log) = map(text, "").unwrap();
        assert_eq!(places.points, [[1.0, 2.0], [3.0, 4.0]], "{text}");
        assert!(log.notices[0].contains("cells with no title are ignored"), "{text}");
    }
    let sheet = super::workbook::of(&[("A", "x,y\n1,2,,mean,2\n3,4")]);
    assert_eq!(map(sheet, "").unwrap().0.points, [[1.0, 2.0], [3.0, 4.0]]);
    for text in ["x,y,note\n1,5,2,windy\n3,4,dry", "x,y,note\n7,1,2,windy", "x,y\n1,2\nA,3,4"] {
        assert_refused(map(text, ""), "values stand under");
    }
}

#[test]
fn a_plot_that_is_named_once_holds_for_the_blanks_below_it() {
    let (places, log) =
        map("Plot,x,y\nA,0,0\n,1,0\nB,2,0\n,3,0\n,4,0", "select = { Plot = 'B' }").unwrap();
    assert!(places.lines == [4, 5, 6] && log.notices[0].contains("blank on line 3, 5–6"));
    let (all, _) = super::observe("plot,day,aphids\nA,0,1\n,7,2\nB,0,3\n,7,4", "", 1).unwrap();
    assert_eq!(all.iter().map(|count| count.group).collect::<Vec<_>>(), [0, 0, 1, 1]);
    // A mark on some plants is no name of a plot.
    let (places, log) =
        map("tag,x,y\nyes,0,0\n,1,0\nyes,2,0\n,3,0", "select = { tag = 'yes' }").unwrap();
    assert!(places.lines == [2, 4] && log.notices[0].contains("fill those in"));
}
