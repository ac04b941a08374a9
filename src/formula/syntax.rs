//! From a formula's text to its parts, each with its place in that text.

use super::{
    DEEPEST, LONGEST, Written,
    tree::{Binary, Unary},
};
use crate::{
    error::{Error, Result},
    text::grouped,
};
use std::ops::Range;
use winnow::{
    LocatingSlice, ModalResult, Parser,
    ascii::{digit0, digit1, space0},
    combinator::{Infix, Prefix, alt, cut_err, expression, opt, preceded, separated, terminated},
    error::{ContextError, ErrMode},
    token::{one_of, take_while},
};

/// Operators that are spelt as names are.
pub const WORDS: [&str; 3] = ["and", "or", "not"];
/// A message shows this many characters on each side of a fault.
const SHOWN: usize = 40;

#[derive(Clone)]
pub struct Syntax {
    pub span: Range<usize>,
    pub form: Form,
}

#[derive(Clone)]
pub enum Form {
    Number(f64),
    Name,
    /// The place of the function's name, and its arguments.
    Call(Range<usize>, Vec<Syntax>),
    Bracketed(Box<Syntax>),
    Unary(Unary, Box<Syntax>),
    Binary(Binary, Box<[Syntax; 2]>),
}

/// A well-formed formula, whose names have no meaning yet.
pub struct Parsed {
    key: String,
    /// On one line.
    pub(super) text: String,
    pub(super) syntax: Syntax,
}

impl Parsed {
    /// Messages blame the scenario's `key`.
    pub fn new(key: &str, written: &Written) -> Result<Self> {
        let text = written.0.split_whitespace().collect::<Vec<&str>>().join(" ");
        let length = text.chars().count();
        if text.is_empty() {
            return Err(Error::key(key, "is empty").mend("write a formula, or leave the key out"));
        } else if length > LONGEST {
            let (length, most) = (grouped(length as u64), grouped(LONGEST as u64));
            return Err(Error::key(
                key,
                format!("has {length} characters, over the limit of {most}"),
            )
            .mend("shorten it, or split it into several"));
        }
        check_brackets(key, &text)?;
        let syntax = formula
            .parse(LocatingSlice::new(&text))
            .map_err(|stop| misplaced(key, &text, stop.offset()))?;
        Ok(Self { key: key.to_owned(), text, syntax })
    }

    /// Every name in it but those of functions, some perhaps twice.
    pub fn names(&self) -> Vec<&str> {
        let (mut names, mut left) = (Vec::new(), vec![&self.syntax]);
        while let Some(part) = left.pop() {
            match &part.form {
                Form::Number(_) => {}
                Form::Name => names.push(&self.text[part.span.clone()]),
                Form::Call(_, arguments) => left.extend(arguments.iter().rev()),
                Form::Bracketed(inner) | Form::Unary(_, inner) => left.push(inner),
                Form::Binary(_, both) => left.extend(both.iter().rev()),
            }
        }
        names
    }

    /// Whether it gives only 1 or 0.
    pub fn is_a_condition(&self) -> bool {
        let mut outermost = &self.syntax;
        while let Form::Bracketed(inner) = &outermost.form {
            outermost = inner;
        }
        match outermost.form {
            Form::Unary(operation, _) => matches!(operation, Unary::Not),
            Form::Binary(operation, _) => {
                operation.compares() || matches!(operation, Binary::And | Binary::Or)
            }
            _ => false,
        }
    }

    /// One of its parts, as a formula whose messages still show the whole.
    pub(super) fn part(&self, syntax: &Syntax) -> Self {
        Self { key: self.key.clone(), text: self.text.clone(), syntax: syntax.clone() }
    }

    /// An error that marks all of it.
    pub fn refuse(&self, problem: &str) -> Error {
        self.fault(&self.syntax.span, problem)
    }

    pub(super) fn fault(&self, span: &Range<usize>, problem: &str) -> Error {
        fault(&self.key, &self.text, span.clone(), problem)
    }
}

/// Shows the formula, with a mark under the `span`.
fn fault(key: &str, text: &str, span: Range<usize>, problem: &str) -> Error {
    let visible = |part: &str| -> Vec<char> {
        part.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect()
    };
    let (mut before, mut rest) = (visible(&text[..span.start]), visible(&text[span.start..]));
    let marked = text[span].chars().count().clamp(1, SHOWN);
    if before.len() > SHOWN {
        before.splice(..before.len() - SHOWN, ['…']);
    }
    if rest.len() > marked + SHOWN {
        rest.splice(marked + SHOWN.., ['…']);
    }
    let line: String = before.iter().chain(&rest).collect();
    let mark = " ".repeat(before.len()) + &"^".repeat(marked);
    Error::key(key, format!("{problem}\n    {line}\n    {mark}"))
}

fn check_brackets(key: &str, text: &str) -> Result<()> {
    let at =
        |offset: usize, problem: &str| -> Error { fault(key, text, offset..offset + 1, problem) };
    let mut open = Vec::new();
    for (offset, character) in text.char_indices() {
        if character == '(' {
            open.push(offset);
        } else if character == ')' && open.pop().is_none() {
            return Err(at(offset, "closes a bracket that was never opened")
                .mend("remove it, or add its `(`"));
        }
        if open.len() > DEEPEST {
            let problem = format!("has brackets nested over the limit of {DEEPEST} deep");
            return Err(at(offset, &problem).mend("use fewer, or split it into several formulas"));
        }
    }
    open.pop().map_or(Ok(()), |offset| {
        Err(at(offset, "opens a bracket that is never closed").mend("add its `)`"))
    })
}

/// For the place at which the parser could not go on.
fn misplaced(key: &str, text: &str, offset: usize) -> Error {
    let (before, rest) = text.split_at(text.floor_char_boundary(offset));
    let Some(next) = rest.chars().next() else {
        return fault(key, text, text.len()..text.len(), "ends too soon")
            .mend("end it with a number, a name or a `)`");
    };
    let follows_a_value =
        before.trim_end().ends_with(|c: char| is_in_a_name(c) || ").".contains(c));
    let mend = match next {
        '=' => "write only what follows the `=`; to compare, write `==`, `<=` or `>=`",
        '&' | '|' | '!' => "write `and`, `or` and `not` as words",
        '[' | ']' | '{' | '}' => "use round brackets",
        ',' => "write decimals with a point, and thousands with nothing between them",
        '.' => "a name has no dots; put a number that you want to name in `[parameters]`",
        '%' => "write a share, as in 0.5 for 50%",
        _ if follows_a_value && (is_in_a_name(next) || next == '(') => {
            "put an operator before it; a product needs its `*`"
        }
        _ if "+-*/^<>)".contains(next) || is_in_a_name(next) => "put a number or a name before it",
        _ => {
            "a formula has numbers, names, round brackets, + - * / ^ and comparisons, all as typed on a keyboard"
        }
    };
    let span = before.len()..before.len() + next.len_utf8();
    fault(key, text, span, "cannot be read from here on").mend(mend)
}

pub fn starts_a_name(character: char) -> bool {
    character.is_alphabetic()
}

pub fn is_in_a_name(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || character == '_'
}

type Text<'a> = LocatingSlice<&'a str>;
type Stop = ErrMode<ContextError>;

fn word<'a>(text: &mut Text<'a>) -> ModalResult<&'a str> {
    (one_of(starts_a_name), take_while(0.., is_in_a_name)).take().parse_next(text)
}

fn number(text: &mut Text<'_>) -> ModalResult<Syntax> {
    let digits = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
    let exponent = opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1));
    let (value, span) = (digits, exponent).take().parse_to().with_span().parse_next(text)?;
    Ok(Syntax { span, form: Form::Number(value) })
}

fn name_or_call(text: &mut Text<'_>) -> ModalResult<Syntax> {
    let name = word.verify(|word: &str| !WORDS.contains(&word)).span().parse_next(text)?;
    let arguments = separated(1.., cut_err(formula), ',');
    let call = opt(preceded((space0, '('), (arguments, cut_err(')').span()))).parse_next(text)?;
    Ok(match call {
        Some((arguments, end)) => {
            Syntax { span: name.start..end.end, form: Form::Call(name, arguments) }
        }
        None => Syntax { span: name, form: Form::Name },
    })
}

fn bracketed(text: &mut Text<'_>) -> ModalResult<Syntax> {
    let (inner, span) =
        preceded('(', cut_err(terminated(formula, ')'))).with_span().parse_next(text)?;
    Ok(Syntax { span, form: Form::Bracketed(Box::new(inner)) })
}

/// An operator, with any space after it.
fn operator<'a>(text: &mut Text<'a>) -> ModalResult<&'a str> {
    let sign = one_of(['+', '-', '*', '/', '^', '<', '>']).take();
    terminated(alt((word, "**", "<=", ">=", "==", "!=", sign)), space0).parse_next(text)
}

/// Each has its binding power. So -2^2 is -4, and 2^3^2 is 2^9, as in R and Python.
fn prefix<'a>(sign: &str) -> Option<Prefix<Text<'a>, Syntax, Stop>> {
    fn apply(operation: Unary, inner: Syntax) -> ModalResult<Syntax> {
        Ok(Syntax { span: inner.span.clone(), form: Form::Unary(operation, Box::new(inner)) })
    }
    Some(match sign {
        "not" => Prefix(5, |_, inner| apply(Unary::Not, inner)),
        "-" => Prefix(13, |_, inner| apply(Unary::Negate, inner)),
        "+" => Prefix(13, |_, inner| Ok(inner)),
        _ => return None,
    })
}

fn infix<'a>(sign: &str) -> Option<Infix<Text<'a>, Syntax, Stop>> {
    use Infix::{Left, Right};
    fn join(operation: Binary, left: Syntax, right: Syntax) -> ModalResult<Syntax> {
        let span = left.span.start..right.span.end;
        Ok(Syntax { span, form: Form::Binary(operation, Box::new([left, right])) })
    }
    Some(match sign {
        "or" => Left(1, |_, a, b| join(Binary::Or, a, b)),
        "and" => Left(3, |_, a, b| join(Binary::And, a, b)),
        "<" => Left(7, |_, a, b| join(Binary::Below, a, b)),
        "<=" => Left(7, |_, a, b| join(Binary::AtMost, a, b)),
        ">" => Left(7, |_, a, b| join(Binary::Above, a, b)),
        ">=" => Left(7, |_, a, b| join(Binary::AtLeast, a, b)),
        "==" => Left(7, |_, a, b| join(Binary::Equal, a, b)),
        "!=" => Left(7, |_, a, b| join(Binary::Unequal, a, b)),
        "+" => Left(9, |_, a, b| join(Binary::Add, a, b)),
        "-" => Left(9, |_, a, b| join(Binary::Subtract, a, b)),
        "*" => Left(11, |_, a, b| join(Binary::Multiply, a, b)),
        "/" => Left(11, |_, a, b| join(Binary::Divide, a, b)),
        "^" | "**" => Right(15, |_, a, b| join(Binary::Power, a, b)),
        _ => return None,
    })
}

fn formula(text: &mut Text<'_>) -> ModalResult<Syntax> {
    let operand = terminated(alt((number, name_or_call, bracketed)), space0);
    let operations =
        expression(operand).prefix(operator.verify_map(prefix)).infix(operator.verify_map(infix));
    preceded(space0, operations).parse_next(text)
}
