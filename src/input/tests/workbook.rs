use super::{assert_refused, given, map, observe, suggested};
use crate::input::{weather::Weather, workbook::LARGEST_UNPACKED};
use std::io::{Cursor, Write};
use zip::{ZipWriter, write::SimpleFileOptions};

/// A sheet's XML for some CSV, in which `@43630` is a number that is shown as a date.
pub fn cells(text: &str) -> String {
    let row = |(row, line): (usize, &str)| {
        let cell = |(column, cell): (char, &str)| match cell.strip_prefix('@') {
            Some(serial) => format!(r#"<c r="{column}{row}" s="1"><v>{serial}</v></c>"#),
            None if cell.parse::<f64>().is_ok() => {
                format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#)
            }
            None => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
        };
        format!(
            r#"<row r="{row}">{}</row>"#,
            ('A'..).zip(line.split(',')).map(cell).collect::<String>()
        )
    };
    (1..).zip(text.lines()).map(row).collect()
}

/// From the name and the XML of each sheet.
pub fn packed(sheets: &[(&str, &str)]) -> Vec<u8> {
    packed_with(sheets, "")
}

/// With `more` XML at the end of the workbook and of each sheet.
fn packed_with(sheets: &[(&str, &str)], more: &str) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, text: &str| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    };
    let (mut names, mut links) = (String::new(), String::new());
    for (number, (name, cells)) in (1..).zip(sheets) {
        add(
            &format!("xl/worksheets/{number}.xml"),
            &format!("<worksheet><sheetData>{cells}</sheetData>{more}</worksheet>"),
        );
        names += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="s{number}"/>"#);
        links += &format!(
            r#"<Relationship Id="s{number}" Type="{KIND}/worksheet" Target="worksheets/{number}.xml"/>"#
        );
    }
    add(
        "_rels/.rels",
        &format!(
            r#"<Relationships><Relationship Id="b" Type="{KIND}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
        ),
    );
    add(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{KIND}"><sheets>{names}</sheets>{more}</workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/styles.xml",
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#,
    );
    zip.finish().unwrap().into_inner()
}

/// From the name and the CSV of each sheet.
pub fn of(sheets: &[(&str, &str)]) -> Vec<u8> {
    let xml: Vec<String> = sheets.iter().map(|(_, text)| cells(text)).collect();
    packed(
        &sheets.iter().zip(&xml).map(|((name, _), xml)| (*name, xml.as_str())).collect::<Vec<_>>(),
    )
}

#[test]
fn the_sheet_is_the_only_one_that_fits_or_the_one_asked_for() {
    let one = of(&[("Notes", "Counted by,eye"), ("2019", "North field\n\nx,y\n1.234,2")]);
    let (places, _) = map(one, "").unwrap();
    assert_eq!(
        (&*places.name, places.points, places.lines),
        ("t.csv, sheet `2019`", vec![[1.234, 2.0]], vec![4])
    );
    let two = || of(&[("North", "x,y\n1,2"), ("South", "x,y\n3,4")]);
    assert_refused(map(two(), ""), "sheets `North` and `South` could both be the table");
    assert_refused(map(two(), "sheet = 'West'"), "has no sheet `West`");
    assert_eq!(map(two(), &suggested(map(two(), ""))).unwrap().0.points, [[1.0, 2.0]]);
    for guide in ["sheet = 'south'", "sheet = '2'"] {
        assert_eq!(map(two(), guide).unwrap().0.points, [[3.0, 4.0]]);
    }
}

#[test]
fn dates_are_read_whether_or_not_they_are_shown_as_dates() {
    for mark in ["@", ""] {
        let book = of(&[("A", &format!("date,tmin,tmax\n{mark}43630,1,2\n{mark}43631,3,4"))]);
        let (weather, _) = given(book, "", |input, log| Weather::read(input, None, log)).unwrap();
        assert_eq!(
            [weather.first, weather.last].map(|day| day.to_string()),
            ["2019-06-14", "2019-06-15"]
        );
    }
}

#[test]
fn the_limit_holds_for_the_unpacked_size_whatever_the_archive_says() {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("xl/sharedStrings.xml", SimpleFileOptions::default()).unwrap();
    let megabyte = vec![b' '; 1 << 20];
    (0..=LARGEST_UNPACKED >> 20).for_each(|_| zip.write_all(&megabyte).unwrap());
    let mut bytes = zip.finish().unwrap().into_inner();
    assert_refused(map(bytes.clone(), ""), "over the limit of 256 MB when unpacked");
    let size = (LARGEST_UNPACKED as u32 + (1 << 20)).to_le_bytes();
    let places: Vec<usize> =
        (0..bytes.len()).filter(|&place| bytes[place..].starts_with(&size)).collect();
    assert_eq!(places.len(), 2);
    places.into_iter().for_each(|place| bytes[place + 2..place + 4].copy_from_slice(&[1, 0]));
    let error = map(bytes, "").err().unwrap().to_string();
    assert!(
        error.contains("when unpacked") || error.contains("cannot be read as an .xlsx"),
        "{error}"
    );
}

#[test]
fn a_stray_cell_in_the_far_corner_costs_no_grid() {
    let far = cells("x,y\n1,2")
        + r#"<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>end</t></is></c></row>"#;
    assert_eq!(map(packed(&[("A", &far)]), "").unwrap().0.points, [[1.0, 2.0]]);
}

fn merged(text: &str, areas: &[&str]) -> Vec<u8> {
    let areas: String = areas.iter().map(|area| format!(r#"<mergeCell ref="{area}"/>"#)).collect();
    packed_with(&[("A", &cells(text))], &format!("<mergeCells>{areas}</mergeCells>"))
}

#[test]
fn a_merged_cell_holds_for_all_its_rows_but_a_merged_title_is_still_one_title() {
    let text = "North field\nPlot,Place (cm),,aphids\n,x,y,\nA,0,0,5\n,100,0,6\n,200,0,\nB,300,0,8";
    let book = || merged(text, &["A1:D1", "A2:A3", "B2:C2", "D2:D3", "A4:A6", "D5:D6"]);
    let (places, log) = map(book(), "select = { Plot = 'A' }").unwrap();
    assert_eq!((&places.starts[0][..], places.points[2]), (&[5.0, 6.0, 6.0][..], [2.0, 0.0]));
    assert!(log.notices.concat().contains("merged down to line 6"), "{:?}", log.notices);
    let (places, _) = map(book(), "select = { Plot = 'A' }\nskip_lines = [4]").unwrap();
    assert_eq!(places.lines, [5, 6]);
    let dated = merged("date,cage,aphids\n@43630,A,1\n,B,2\n@43637,A,3\n,B,4", &["A2:A3", "A4:A5"]);
    let times: Vec<f64> = observe(dated, "", 1).unwrap().0.iter().map(|count| count.time).collect();
    assert_eq!(times, [0.0, 0.0, 7.0, 7.0]);
}

#[test]
fn hidden_rows_are_read_with_a_warning_whose_mend_leaves_them_out() {
    let hidden = cells("x,y\n1,1\n2,2\n3,3").replace(r#"<row r="3">"#, r#"<row r="3" hidden="1">"#);
    let book = || packed(&[("Notes", &cells("by,eye")), ("A &amp; B", &hidden)]);
    let (places, log) = map(book(), "").unwrap();
    assert_eq!(places.lines, [2, 3, 4]);
    assert!(log.notices[0].contains("1 hidden row") && log.notices[0].contains("skip_lines = [3]"));
    assert!(map(book(), "skip_lines = [3]").unwrap().1.notices.is_empty());
}

#[test]
fn formulas_that_were_never_calculated_are_refused_only_where_they_are_read() {
    const ASKS: &str = r#"<calcPr fullCalcOnLoad="1"/>"#;
    let book = |title: &str, saved: [&str; 2], more: &str| {
        let mut sheet = cells(&format!("x,y,{title}\n1,1,71\n2,2,72\nTotal,,73"));
        for (mark, value) in [("71", saved[0]), ("72", saved[1]), ("73", "")] {
            sheet =
                sheet.replace(&format!("<v>{mark}</v>"), &format!("<f>A2*B2</f><v>{value}</v>"));
        }
        map(packed_with(&[("A", &sheet)], more), "")
    };
    assert_refused(
        book("aphids", ["0", "0"], ASKS),
        "line 2: the formula in column `aphids` was never",
    );
    assert_refused(
        book("aphids", ["4", ""], ""),
        "line 3: the formula in column `aphids` was never",
    );
    assert_eq!(book("aphids", ["0", "0"], "").unwrap().0.starts[0], [0.0, 0.0]);
    assert_eq!(book("aphids", ["0", "4"], ASKS).unwrap().0.starts[0], [0.0, 4.0]);
    assert_eq!(book("area", ["0", "0"], ASKS).unwrap().0.points.len(), 2);
}
