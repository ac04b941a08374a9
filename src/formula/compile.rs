//! Gives each name in a formula its meaning, and works out once what never changes.

use super::{
    Formula,
    syntax::{Form, Parsed, Syntax},
    tree::{Binary, Node, Unary},
};
use crate::{
    error::{Error, Result},
    text::{excerpt, listed, nearest},
};
use std::ops::Range;

pub const FUNCTIONS: [&str; 8] = ["exp", "log", "log10", "sqrt", "abs", "min", "max", "if"];
const MOST_LISTED: usize = 20;

#[derive(Clone, Copy)]
pub enum Meaning<V> {
    Constant(f64),
    Variable(V),
}

/// What a formula may name.
pub type Names<V> = Vec<(String, Meaning<V>)>;

/// Further functions, each call of which is a variable to the formula around it.
pub trait Functions<V> {
    /// Each name, with what it takes in words, and how many values that is.
    fn list(&self) -> &'static [(&'static str, &'static str, usize)];

    fn call(&mut self, name: &str, arguments: &[Parsed]) -> Result<V>;

    /// The mend for a name that has a meaning only within them.
    fn mend(&self, name: &str) -> Option<String>;
}

impl Parsed {
    pub fn compile<V: Copy>(&self, known: &Names<V>) -> Result<Formula<V>> {
        self.compile_with(known, None)
    }

    pub fn compile_with<'a, V: Copy>(
        &'a self,
        known: &'a Names<V>,
        more: Option<&'a mut dyn Functions<V>>,
    ) -> Result<Formula<V>> {
        let mut compiler = Compiler { parsed: self, known, more, used: Vec::new() };
        let root = compiler.node(&self.syntax)?;
        Ok(Formula { text: self.text.clone(), names: compiler.used, root })
    }
}

struct Compiler<'a, V> {
    parsed: &'a Parsed,
    known: &'a Names<V>,
    more: Option<&'a mut dyn Functions<V>>,
    used: Names<V>,
}

impl<V: Copy> Compiler<'_, V> {
    fn node(&mut self, part: &Syntax) -> Result<Node<V>> {
        match &part.form {
            Form::Number(value) if value.is_finite() => Ok(Node::Number(*value)),
            Form::Number(_) => Err(self.too_large(&part.span)),
            Form::Name => self.name(&part.span),
            Form::Call(name, arguments) => self.call(name, arguments),
            Form::Bracketed(inner) => self.node(inner),
            Form::Unary(operation, inner) => Ok(Node::unary(*operation, self.node(inner)?)),
            Form::Binary(operation, both) => {
                if operation.compares()
                    && matches!(both[0].form, Form::Binary(first, _) if first.compares())
                {
                    return Err(self.chained(&part.span));
                }
                Ok(Node::binary(*operation, self.node(&both[0])?, self.node(&both[1])?))
            }
        }
    }

    fn too_large(&self, span: &Range<usize>) -> Error {
        self.parsed.fault(span, "has a number that is too large").mend("numbers end at 1e308")
    }

    /// Languages differ on what it would mean.
    fn chained(&self, span: &Range<usize>) -> Error {
        self.parsed
            .fault(span, "has two comparisons in a row")
            .mend("join them with `and`, as in `1 < x and x < 2`")
    }

    #[inline(never)]
    fn name(&mut self, span: &Range<usize>) -> Result<Node<V>> {
        let name = &self.parsed.text[span.clone()];
        let Some(entry) = self.known.iter().find(|(known, _)| known == name) else {
            return Err(self.unknown(name, span));
        };
        if self.used.iter().all(|(used, _)| used != name) {
            self.used.push(entry.clone());
        }
        Ok(match entry.1 {
            Meaning::Constant(value) => Node::Number(value),
            Meaning::Variable(variable) => Node::Variable(variable),
        })
    }

    fn unknown(&self, name: &str, span: &Range<usize>) -> Error {
        let names: Vec<&str> = self.known.iter().map(|(name, _)| name.as_str()).collect();
        let other_case =
            names.iter().copied().find(|known| known.to_lowercase() == name.to_lowercase());
        let mend = match other_case.or_else(|| nearest(name, names.iter().copied())) {
            _ if FUNCTIONS.contains(&name) => format!("it is a function, so write `{name}(…)`"),
            Some(near) => format!("did you mean `{near}`?"),
            None if names.len() > MOST_LISTED => {
                format!("the names here are {}, …", names[..MOST_LISTED].join(", "))
            }
            None => format!("the names here are {}", listed(&names)),
        };
        let mend = self.more.as_ref().and_then(|more| more.mend(name)).unwrap_or(mend);
        self.parsed.fault(span, &format!("has the unknown name `{}`", excerpt(name))).mend(mend)
    }

    #[inline(never)]
    fn call(&mut self, span: &Range<usize>, arguments: &[Syntax]) -> Result<Node<V>> {
        let name = &self.parsed.text[span.clone()];
        let unary = |operation: Unary, this: &mut Self| -> Result<Node<V>> {
            match arguments {
                [only] => Ok(Node::unary(operation, this.node(only)?)),
                _ => Err(this.miscounted(span, "one value")),
            }
        };
        match (name, arguments) {
            ("exp", _) => unary(Unary::Exp, self),
            ("log", _) => unary(Unary::Log, self),
            ("log10", _) => unary(Unary::Log10, self),
            ("sqrt", _) => unary(Unary::Sqrt, self),
            ("abs", _) => unary(Unary::Abs, self),
            ("min" | "max", [first, rest @ ..]) if !rest.is_empty() => {
                let (operation, first) =
                    (if name == "min" { Binary::Min } else { Binary::Max }, self.node(first)?);
                rest.iter().try_fold(first, |so_far, next| {
                    Ok(Node::binary(operation, so_far, self.node(next)?))
                })
            }
            ("min" | "max", _) => Err(self.miscounted(span, "two values or more")),
            ("if", [condition, then, otherwise]) => Ok(Node::If(Box::new([
                self.node(condition)?,
                self.node(then)?,
                self.node(otherwise)?,
            ]))),
            ("if", _) => {
                Err(self
                    .miscounted(span, "a condition, the value if it holds, and the value if not"))
            }
            _ => self.call_another(span, arguments),
        }
    }

    fn call_another(&mut self, span: &Range<usize>, arguments: &[Syntax]) -> Result<Node<V>> {
        let (name, list) = (
            &self.parsed.text[span.clone()],
            self.more.as_ref().map_or(&[][..], |more| more.list()),
        );
        match (list.iter().find(|function| function.0 == name), &mut self.more) {
            (Some(&(_, _, count)), Some(more)) if count == arguments.len() => {
                let arguments: Vec<Parsed> =
                    arguments.iter().map(|part| self.parsed.part(part)).collect();
                more.call(name, &arguments).map(Node::Variable)
            }
            (Some((_, wanted, _)), _) => Err(self.miscounted(span, wanted)),
            (None, _) => {
                let all: Vec<&str> =
                    list.iter().map(|function| function.0).chain(FUNCTIONS).collect();
                Err(self.unknown_function(name, span, &all))
            }
        }
    }

    fn miscounted(&self, span: &Range<usize>, wanted: &str) -> Error {
        let name = &self.parsed.text[span.clone()];
        self.parsed
            .fault(span, &format!("gives `{name}` the wrong number of values"))
            .mend(format!("it takes {wanted}"))
    }

    fn unknown_function(&self, name: &str, span: &Range<usize>, all: &[&str]) -> Error {
        let mend = match (name, nearest(name, all.iter().copied())) {
            _ if self.known.iter().any(|(known, _)| known == name) => {
                "a product needs its `*`".to_owned()
            }
            ("ln", _) => "the natural logarithm is `log`".to_owned(),
            (_, Some(near)) => format!("did you mean `{near}`?"),
            (_, None) => format!("the functions are {}", listed(all)),
        };
        self.parsed.fault(span, &format!("has the unknown function `{}`", excerpt(name))).mend(mend)
    }
}
