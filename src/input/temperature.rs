//! Units of temperature: perhaps a tenth, perhaps a word for degrees, and a scale.

use super::{
    heading::joined,
    unit::{Form, Measure},
};

// Each list has its words run together, and the longer before any that starts it.
const TENTHS: &str = "01 110 tenthsofa tenthsof tenths tenth zehntel tiendenvan tienden tiende \
    dixièmesde dixièmede dixiemesde dixiemede décimasde decimasde décimosde decimosde decimidi \
    tiondels tiendedels";
const ENGLISH_DEGREES: &str = "degrees degree deg o";
const OTHER_DEGREES: &str = "graden graad grader grados grado gradi graus grau grad degrés degré degres \
    degre stopnia stopni stupňů stupně astetta";

/// What follows the first of some words that a name starts with.
fn after<'a>(words: &str, name: &'a str) -> Option<&'a str> {
    words.split_whitespace().find_map(|word| name.strip_prefix(word))
}

fn scale(name: &str) -> Option<Measure> {
    Some(match name {
        "c" | "celsius" | "celcius" | "centigrade" | "centigrades" | "centígrados"
        | "centígrado" | "centigrados" | "centigrado" | "centigradi" | "celsjusza" | "celsia" => {
            Measure::of_temperature("°C", Form::Usual, 0.0)
        }
        "f" | "fahrenheit" => Measure::of_temperature("°F", Form::Fahrenheit, 0.0),
        "k" | "kelvin" => Measure::of_temperature("K", Form::Usual, 273.15),
        _ => return None,
    })
}

pub fn unit(words: &[String]) -> Option<Measure> {
    // Run together, the number of `Logger 01 (°C)` would look like 0.1.
    if ["01", "110"].contains(&words.first()?.as_str()) {
        return None;
    }
    let name = &*joined(words);
    let tenths =
        after(TENTHS, name).or_else(|| ["x10", "10"].iter().find_map(|end| name.strip_suffix(end)));
    let name = tenths.unwrap_or(name);
    let degrees = [ENGLISH_DEGREES, OTHER_DEGREES].into_iter().flat_map(str::split_whitespace);
    let stated = degrees.filter_map(|word| name.strip_prefix(word)).chain([name]).find_map(scale);
    let Some(name) = tenths else { return stated };
    // A word that is not known may stand before a scale that is spelt out. And only English
    // speaks of tenths of a degree that could be Fahrenheit's.
    let after_any_word = || {
        let word = name.strip_suffix("celsius")?;
        scale("c").filter(|_| word.chars().count() <= 10 && word.chars().all(char::is_alphabetic))
    };
    let with_no_scale = || scale("c").filter(|_| after(OTHER_DEGREES, name) == Some(""));
    stated.or_else(after_any_word).or_else(with_no_scale).map(Measure::in_tenths)
}

#[cfg(test)]
mod tests {
    use crate::input::{heading::words, unit::Quantity};

    #[test]
    fn tenths_are_known_in_several_languages() {
        let of_185 = |unit: &str| Some(Quantity::Temperature.parse(&words(unit))?.convert(185.0));
        for unit in [
            "0.1 graden Celsius",
            "0,1 Grad C",
            "Zehntelgrad",
            "dixièmes de degré Celsius",
            "1/10 °C",
            "décimas de grado",
            "0.1 derece Celsius",
        ] {
            assert_eq!(of_185(unit), Some(18.5), "{unit}");
        }
        assert_eq!(
            ["grados centígrados", "degrees C", "0.1 mm", "tenths of a degree"].map(of_185),
            [Some(185.0), Some(185.0), None, None]
        );
    }
}
