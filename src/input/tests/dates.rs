use super::{assert_refused, given};
use crate::{
    error::Result,
    input::{dates, table::Table},
};

fn read(text: &str, guide: &str) -> Result<String> {
    let (dates, _) =
        given(text, guide, |input, _| dates::read(&mut Table::read(input, dates::roles())?, None))?;
    Ok(dates.days.iter().map(|day| format!("{day} ")).collect())
}

#[test]
fn usual_forms_give_the_same_days() {
    for (text, guide) in [
        ("Date;t\n1972-03-01;1\n1972-03-13T00:00:00Z;1", ""),
        ("MESS_DATUM;t\n19720301;1\n19720313.0;1", ""),
        ("date;t\n1972/3/1 7:00 AM;1\n1972.03.13;1", ""),
        ("YEAR;MO;DY\n1972;3;1\n1972;Mar;13", ""),
        ("year;yday\n1972.0;61.0\n1972.0;73.0", ""),
        ("date;t\n01.03.1972;1\n13.03.1972;1", ""),
        ("date;t\n3/1/72;1\n3/13/72;1", ""),
        ("date;t\n1-Mar-1972;1\nMarch 13, 1972;1", ""),
        ("date;t\n72061;1\n72073;1", ""),
        ("date;t\n1972061;1\n1972073;1", ""),
        ("date;t\n26359;1\n26371.5;1", ""),
        ("date;t\n24897;1\n24909;1", "units = { date = 'serial 1904' }"),
    ] {
        assert_eq!(read(text, guide).unwrap(), "1972-03-01 1972-03-13 ", "{text}");
    }
}

#[test]
fn doubtful_and_impossible_dates_name_their_line() {
    let either = "date,t\n1/1/1972,1\n1/2/1972,1";
    assert_eq!(read(either, "date_order = 'dmy'").unwrap(), "1972-01-01 1972-02-01 ");
    for (text, message) in [
        (either, "line 3: `1/2/1972` in column `date` could have either"),
        (
            "date,t\n13/1/1972,1\n1/14/1972,1",
            "line 3: `1/14/1972` in column `date` is not a date with the day first",
        ),
        ("date,t\n1973-02-29,1", "line 2: `1973-02-29` in column `date` is not a date"),
        (
            "date,t\n19165,1",
            "could be a spreadsheet serial date, 1952-06-20, or a year and its day, 2019-06-14",
        ),
        ("year,doy\n1973,366", "line 2: there is no such date"),
        ("year,kk,day\n1973,6,14\n1973,6,15", "`kk` could be the months"),
    ] {
        assert_refused(read(text, ""), message);
    }
}
