//! The expression language: the paper's grammar, infix arithmetic and the named statistics.

mod lexer;
mod parser;

pub use parser::parse;

/// How many trees a query can name: `a` to `h`.
pub const MAX_TREES: usize = 8;

/// A number, or a series if it has a tree or a generated series outside any statistic.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    Tree(usize),
    /// The time of each point: its seconds from 1970, or its integer.
    Time,
    /// The paper's `SeriesGen`: a value at positions 1 to a count.
    Generated(Box<Expr>, i64),
    /// The series whose value at `t` is the operand's at `t + lag`.
    Shifted(Box<Expr>, Literal),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    /// A statistic over the times that all of its series share.
    Statistic(Statistic, Vec<Expr>, Box<Among>),
}

/// Which of those times a statistic takes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Among {
    /// The first and the last.
    pub range: Option<[Literal; 2]>,
    pub filter: Option<Condition>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Compare(Comparison, [Expr; 2]),
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

impl Condition {
    /// The sides of all of its comparisons.
    pub fn sides(&self) -> Vec<&Expr> {
        match self {
            Self::Compare(_, sides) => sides.iter().collect(),
            Self::Not(inner) => inner.sides(),
            Self::And(both) | Self::Or(both) => both.iter().flat_map(Self::sides).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Comparison {
    /// The longer ones come first.
    pub const SIGNS: [(&str, Self); 7] = [
        ("<=", Self::AtMost),
        (">=", Self::AtLeast),
        ("<>", Self::Unequal),
        ("!=", Self::Unequal),
        ("<", Self::Less),
        (">", Self::Greater),
        ("=", Self::Equal),
    ];
}

impl Expr {
    /// A statistic of the first tree, or of the first two.
    pub fn of_trees(statistic: Statistic) -> Self {
        Self::Statistic(statistic, (0..statistic.arity()).map(Self::Tree).collect(), Box::default())
    }

    /// The correlation of the first tree at `t` with the second at `t + lag`.
    pub fn cross_correlation(lag: i64) -> Self {
        Self::lagged_correlation(lag, None)
    }

    /// The same, where with some `difference` d each tree stands for x(t) − x(t − d).
    pub fn lagged_correlation(lag: i64, difference: Option<i64>) -> Self {
        let shifted = |series, ticks| Self::Shifted(Box::new(series), Literal::Ticks(ticks));
        let [x, y] = [0, 1].map(|tree| match difference {
            Some(ticks) => {
                let [now, earlier] =
                    [Self::Tree(tree), shifted(Self::Tree(tree), -ticks)].map(Box::new);
                Self::Binary(Binary::Subtract, now, earlier)
            }
            None => Self::Tree(tree),
        });
        Self::Statistic(Statistic::Corr, vec![x, shifted(y, lag)], Box::default())
    }

    /// Whether the tree with this number is named anywhere.
    pub fn uses(&self, tree: usize) -> bool {
        *self == Self::Tree(tree) || self.parts().into_iter().any(|part| part.uses(tree))
    }

    /// Whether it can differ from one point to the next.
    pub(super) fn varies(&self) -> bool {
        match self {
            Self::Tree(_) | Self::Time => true,
            Self::Statistic(..) => false,
            _ => self.parts().into_iter().any(Self::varies),
        }
    }

    /// Whether its form alone shows that it is not negative, as for a mean of squares.
    pub(super) fn is_never_negative(&self) -> bool {
        use Statistic::{Avg, Count, Max, Min, StddevPop, StddevSamp, Sum, VarPop, VarSamp};
        match self {
            Self::Number(value) => *value >= 0.0,
            Self::Unary(Unary::Sqrt | Unary::Abs, _)
            | Self::Statistic(Count | VarSamp | VarPop | StddevSamp | StddevPop, ..) => true,
            Self::Binary(Binary::Multiply, left, right) if left == right => true,
            Self::Binary(Binary::Add | Binary::Multiply | Binary::Divide, left, right) => {
                left.is_never_negative() && right.is_never_negative()
            }
            Self::Generated(inner, _) | Self::Shifted(inner, _) => inner.is_never_negative(),
            Self::Statistic(Sum | Avg | Min | Max | Statistic::Measure(_), series, _) => {
                series[0].is_never_negative()
            }
            _ => false,
        }
    }

    /// The most statistics inside one another.
    pub(super) fn nesting(&self) -> u16 {
        let inner = self.parts().into_iter().map(Self::nesting).max().unwrap_or(0);
        inner + u16::from(matches!(self, Self::Statistic(..)))
    }

    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Tree(_) | Self::Time => Vec::new(),
            Self::Generated(inner, _) | Self::Shifted(inner, _) | Self::Unary(_, inner) => {
                vec![inner]
            }
            Self::Binary(_, left, right) => vec![left, right],
            Self::Statistic(_, series, among) => {
                series.iter().chain(among.filter.iter().flat_map(Condition::sides)).collect()
            }
        }
    }
}

/// A time or a lag, whose meaning depends on the trees' axis.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(i64),
    Quoted(String),
    /// Already in the axis's own unit.
    Ticks(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Sqrt,
    Abs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Each means what PostgreSQL's aggregate of the same name does, if there is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Count,
    Sum,
    Avg,
    Min,
    Max,
    VarSamp,
    VarPop,
    StddevSamp,
    StddevPop,
    Corr,
    CovarSamp,
    CovarPop,
    RegrSlope,
    RegrIntercept,
    Measure(Measure),
}

/// A statistic that no moments give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// As `percentile_cont`, at a fraction from 0 to 1.
    Percentile(f64),
    First,
    Last,
    /// The sum of the rises from each point to the next, where a fall is a rise from zero.
    Increase,
}

impl Statistic {
    pub const NAMES: [(&str, Self); 20] = [
        ("count", Self::Count),
        ("sum", Self::Sum),
        ("avg", Self::Avg),
        ("min", Self::Min),
        ("max", Self::Max),
        ("var_samp", Self::VarSamp),
        ("variance", Self::VarSamp),
        ("var_pop", Self::VarPop),
        ("stddev_samp", Self::StddevSamp),
        ("stddev", Self::StddevSamp),
        ("stddev_pop", Self::StddevPop),
        ("corr", Self::Corr),
        ("covar_samp", Self::CovarSamp),
        ("covar_pop", Self::CovarPop),
        ("regr_slope", Self::RegrSlope),
        ("regr_intercept", Self::RegrIntercept),
        ("median", Self::Measure(Measure::Percentile(0.5))),
        ("first", Self::Measure(Measure::First)),
        ("last", Self::Measure(Measure::Last)),
        ("increase", Self::Measure(Measure::Increase)),
    ];

    /// How many series it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Corr
            | Self::CovarSamp
            | Self::CovarPop
            | Self::RegrSlope
            | Self::RegrIntercept => 2,
            _ => 1,
        }
    }
}
