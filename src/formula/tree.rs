//! A compiled formula, and its arithmetic. NaN spreads through every operation, so that a value
//! that has no meaning is never taken for one that has.

#[derive(Clone, Copy)]
pub enum Unary {
    Negate,
    Not,
    Exp,
    Log,
    Log10,
    Sqrt,
    Abs,
    /// A small whole power, which is far quicker than any other.
    Power(i32),
}

#[derive(Clone, Copy)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Below,
    AtMost,
    Above,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

#[derive(Clone)]
pub enum Node<V> {
    Number(f64),
    Variable(V),
    Unary(Unary, Box<Node<V>>),
    Binary(Binary, Box<[Node<V>; 2]>),
    /// The condition, and the values if it holds and if not.
    If(Box<[Node<V>; 3]>),
}

impl Unary {
    #[inline(always)]
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Negate => -value,
            Self::Not | Self::Power(0) if value.is_nan() => value,
            Self::Not => f64::from(value == 0.0),
            Self::Exp => value.exp(),
            Self::Log => value.ln(),
            Self::Log10 => value.log10(),
            Self::Sqrt => value.sqrt(),
            Self::Abs => value.abs(),
            Self::Power(2) => value * value,
            Self::Power(power) => value.powi(power),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            _ if left.is_nan() || right.is_nan() => f64::NAN,
            Self::Power => left.powf(right),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Below => f64::from(left < right),
            Self::AtMost => f64::from(left <= right),
            Self::Above => f64::from(left > right),
            Self::AtLeast => f64::from(left >= right),
            Self::Equal => f64::from(left == right),
            Self::Unequal => f64::from(left != right),
            Self::And => f64::from(left != 0.0 && right != 0.0),
            Self::Or => f64::from(left != 0.0 || right != 0.0),
        }
    }

    /// The answer, if the left side alone gives it. So `aphids > 0 and 1 / aphids < 3` always has one.
    #[inline(always)]
    pub fn settled_by(self, left: f64) -> Option<f64> {
        match self {
            Self::And if left == 0.0 => Some(0.0),
            Self::Or if left.abs() > 0.0 => Some(1.0),
            _ => None,
        }
    }

    pub fn compares(self) -> bool {
        matches!(
            self,
            Self::Below | Self::AtMost | Self::Above | Self::AtLeast | Self::Equal | Self::Unequal
        )
    }
}

impl<V: Copy> Node<V> {
    pub fn unary(operation: Unary, inner: Self) -> Self {
        match inner {
            Self::Number(value) => Self::Number(operation.apply(value)),
            inner => Self::Unary(operation, Box::new(inner)),
        }
    }

    pub fn binary(operation: Binary, left: Self, right: Self) -> Self {
        match (operation, left, right) {
            (_, Self::Number(left), Self::Number(right)) => {
                Self::Number(operation.settled_by(left).unwrap_or(operation.apply(left, right)))
            }
            (Binary::Power, base, Self::Number(power))
                if power.fract() == 0.0 && power.abs() <= 64.0 =>
            {
                Self::unary(Unary::Power(power as i32), base)
            }
            (_, left, right) => Self::Binary(operation, Box::new([left, right])),
        }
    }

    pub fn has_a_condition(&self) -> bool {
        match self {
            Self::Number(_) | Self::Variable(_) => false,
            Self::Unary(Unary::Not, _)
            | Self::Binary(Binary::And | Binary::Or, _)
            | Self::If(_) => true,
            Self::Unary(_, inner) => inner.has_a_condition(),
            Self::Binary(operation, both) => {
                operation.compares() || both.iter().any(Self::has_a_condition)
            }
        }
    }

    /// Half of all nodes are leaves, and this spares them a call.
    #[inline(always)]
    pub fn value(&self, read: &impl Fn(V) -> f64) -> f64 {
        match self {
            Self::Number(value) => *value,
            _ => self.work_out(read),
        }
    }

    fn work_out(&self, read: &impl Fn(V) -> f64) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(variable) => read(*variable),
            Self::Unary(operation, inner) => operation.apply(inner.value(read)),
            Self::Binary(operation, both) => {
                let left = both[0].value(read);
                operation
                    .settled_by(left)
                    .unwrap_or_else(|| operation.apply(left, both[1].value(read)))
            }
            Self::If(parts) => match parts[0].value(read) {
                0.0 => parts[2].value(read),
                condition if condition.is_nan() => condition,
                _ => parts[1].value(read),
            },
        }
    }
}
