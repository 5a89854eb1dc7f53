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
    /// The paper's `SeriesGen`: a value at positions 1 to a count.
    Generated(Box<Expr>, i64),
    /// The series whose value at `t` is the operand's at `t + lag`.
    Shifted(Box<Expr>, Literal),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    /// A statistic over the times that all of its series share, from one time to another if given.
    Statistic(Statistic, Vec<Expr>, Option<Box<[Literal; 2]>>),
}

impl Expr {
    /// A statistic of the first tree, or of the first two.
    pub fn of_trees(statistic: Statistic) -> Self {
        Self::Statistic(statistic, (0..statistic.arity()).map(Self::Tree).collect(), None)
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
        Self::Statistic(Statistic::Corr, vec![x, shifted(y, lag)], None)
    }

    /// Whether the tree with this number is named anywhere.
    pub fn uses(&self, tree: usize) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Tree(named) => *named == tree,
            Self::Generated(inner, _) | Self::Shifted(inner, _) | Self::Unary(_, inner) => {
                inner.uses(tree)
            }
            Self::Binary(_, left, right) => left.uses(tree) || right.uses(tree),
            Self::Statistic(_, series, _) => series.iter().any(|series| series.uses(tree)),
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

/// Each means what PostgreSQL's aggregate of the same name does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

impl Statistic {
    pub const NAMES: [(&str, Self); 16] = [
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
