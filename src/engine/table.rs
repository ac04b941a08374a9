//! How a model describes columns and rows, whatever they are stored in.

use toml::Value;

/// Only types that pandas, Polars, DuckDB and R all read alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Int64,
    Int32,
    Float,
    Text,
    Bool,
    /// Given as whole days since 1970.
    Date,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub kind: Kind,
    pub unit: Option<&'static str>,
}

impl Column {
    pub fn new(name: &str, kind: Kind) -> Self {
        Self { name: name.to_owned(), kind, unit: None }
    }

    pub fn int(name: &str) -> Self {
        Self::new(name, Kind::Int64)
    }

    pub fn text(name: &str) -> Self {
        Self::new(name, Kind::Text)
    }

    /// For a scenario key that has values like this one.
    pub fn of_key(key: &str, value: &Value) -> Self {
        match value {
            Value::Float(_) => Self::float(key, "as the key"),
            Value::Integer(_) => Self::int(key),
            Value::Boolean(_) => Self::new(key, Kind::Bool),
            _ => Self::text(key),
        }
    }

    pub fn float(name: &str, unit: &'static str) -> Self {
        Self { unit: Some(unit), ..Self::new(name, Kind::Float) }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct TableSpec {
    pub name: &'static str,
    pub columns: Vec<Column>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Null,
    Int(i64),
    Float(f64),
    Text(&'a str),
    Bool(bool),
}

impl Cell<'_> {
    /// NaN unless it holds a number.
    pub fn number(self) -> f64 {
        match self {
            Self::Int(whole) => whole as f64,
            Self::Float(real) => real,
            _ => f64::NAN,
        }
    }
}

macro_rules! cell_from {
    ($($source:ty => $variant:ident as $stored:ty),*) => {$(
        impl From<$source> for Cell<'_> {
            fn from(value: $source) -> Self {
                Self::$variant(value as $stored)
            }
        }
    )*};
}
cell_from!(u64 => Int as i64, u32 => Int as i64, i32 => Int as i64, usize => Int as i64);
cell_from!(f64 => Float as f64, bool => Bool as bool);

impl<'a> From<&'a Value> for Cell<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Float(real) => Self::Float(*real),
            Value::Integer(whole) => Self::Int(*whole),
            Value::Boolean(flag) => Self::Bool(*flag),
            other => other.as_str().into(),
        }
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
