//! What a query means, worked out from the points in exact arithmetic.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use platodb::numeric::Interval;
use platodb::query::language::{self, Among, Binary, Comparison, Condition, Measure, Unary};
use platodb::query::{Answer, Expr, Literal, Statistic};
use platodb::series::Window;

use super::Points;

pub type Exact = BigRational;

pub fn exact(value: f64) -> Exact {
    assert!(value.is_finite());
    if value == 0.0 {
        return Exact::zero();
    }
    let (digits, exponent, sign) = num_traits::Float::integer_decode(value);
    let (odd, exponent) =
        (digits >> digits.trailing_zeros(), i32::from(exponent) + digits.trailing_zeros() as i32);
    let numerator = BigInt::from(i64::from(sign) * odd as i64);
    Exact::new_raw(numerator << exponent.max(0), BigInt::from(1) << (-exponent).max(0))
}

pub fn contains(interval: Interval, value: &Exact) -> bool {
    (interval.lo == f64::NEG_INFINITY || exact(interval.lo) <= *value)
        && (interval.hi == f64::INFINITY || *value <= exact(interval.hi))
}

/// Exact where the root is rational, and otherwise right to 256 bits.
pub fn sqrt(value: &Exact) -> Option<Exact> {
    let scaled: BigInt = (value.numer() * value.denom()) << 512;
    (!value.is_negative()).then(|| Exact::new(scaled.sqrt(), value.denom() << 256))
}

/// Checks all that the contract promises of an answer. `truth` is `None` where SQL gives NULL.
pub fn judge(answer: &Answer, truth: Option<&Exact>, context: &str) {
    let shown = truth.map(num_traits::ToPrimitive::to_f64);
    assert!(answer.value.is_none_or(f64::is_finite), "{context}: {answer:?}");
    let Some(interval) = answer.interval else {
        assert!(!answer.met, "{context}: {answer:?}");
        return;
    };
    let (value, bound) = (answer.value.unwrap(), answer.bound().unwrap());
    assert!(
        interval.is_bounded() && interval.lo <= value && value <= interval.hi,
        "{context}: {answer:?}"
    );
    assert!(
        exact(value) - exact(interval.lo) <= exact(bound)
            && exact(interval.hi) - exact(value) <= exact(bound)
    );
    assert!(
        truth.is_none_or(|truth| contains(interval, truth)),
        "{context}: {shown:?} is outside {answer:?}"
    );
}

pub struct Oracle<'a> {
    pub series: &'a [Points],
    pub window: &'a Window,
}

/// A series with the numbers in it worked out.
enum Series {
    Constant(Exact),
    Tree(usize, i128),
    Time(i128),
    Abs(Box<Series>),
    Generated(Exact, i128, i128),
    Binary(Binary, Box<Series>, Box<Series>),
}

impl Oracle<'_> {
    pub fn answer(&self, query: &str) -> Option<Exact> {
        self.number(&language::parse(query).unwrap())
    }

    fn number(&self, expr: &Expr) -> Option<Exact> {
        self.at(&self.series(expr, 0)?, 0)
    }

    fn series(&self, expr: &Expr, shift: i128) -> Option<Series> {
        let binary = |binary, left, right| Series::Binary(binary, Box::new(left), Box::new(right));
        Some(match expr {
            Expr::Number(value) => Series::Constant(exact(*value)),
            Expr::Tree(tree) => Series::Tree(*tree, shift),
            Expr::Time => Series::Time(shift),
            Expr::Generated(value, count) => {
                Series::Generated(self.number(value)?, shift, (*count).into())
            }
            Expr::Shifted(series, lag) => self.series(series, shift + ticks(lag))?,
            Expr::Unary(Unary::Negate, inner) => binary(
                Binary::Subtract,
                Series::Constant(Exact::zero()),
                self.series(inner, shift)?,
            ),
            Expr::Unary(Unary::Sqrt, inner) => Series::Constant(sqrt(&self.number(inner)?)?),
            Expr::Unary(Unary::Abs, inner) => Series::Abs(Box::new(self.series(inner, shift)?)),
            Expr::Binary(Binary::Divide, _, divisor) if self.number(divisor)?.is_zero() => {
                return None;
            }
            Expr::Binary(operator, left, right) => {
                binary(*operator, self.series(left, shift)?, self.series(right, shift)?)
            }
            Expr::Statistic(statistic, series, among) => {
                Series::Constant(of_rows(*statistic, &self.rows(series, among)?)?)
            }
        })
    }

    fn at(&self, series: &Series, time: i128) -> Option<Exact> {
        match series {
            Series::Constant(value) => Some(value.clone()),
            Series::Tree(tree, shift) => {
                self.series[*tree].get(&i64::try_from(time + shift).ok()?).copied().map(exact)
            }
            Series::Time(shift) => Some(Exact::from_integer((time + shift).into())),
            Series::Abs(inner) => self.at(inner, time).map(|value| value.abs()),
            Series::Generated(value, shift, count) => {
                (1..=*count).contains(&(time + shift)).then(|| value.clone())
            }
            Series::Binary(binary, left, right) => {
                let (left, right) = (self.at(left, time)?, self.at(right, time)?);
                Some(match binary {
                    Binary::Add => left + right,
                    Binary::Subtract => left - right,
                    Binary::Multiply => left * right,
                    Binary::Divide => left / right,
                })
            }
        }
    }

    fn times(&self, series: &Series) -> BTreeSet<i128> {
        match series {
            Series::Constant(_) | Series::Generated(..) | Series::Time(_) => BTreeSet::new(),
            Series::Abs(inner) => self.times(inner),
            Series::Tree(tree, shift) => {
                self.series[*tree].keys().map(|&time| i128::from(time) - shift).collect()
            }
            Series::Binary(_, left, right) => &self.times(left) | &self.times(right),
        }
    }

    /// The values of the first and the last series wherever both are present, and the filter holds.
    fn rows(&self, series: &[Expr], among: &Among) -> Option<Vec<(Exact, Exact)>> {
        let (y, x) = (self.series(&series[0], 0)?, self.series(series.last()?, 0)?);
        let inside = |time: &i128| {
            among.range.as_ref().is_none_or(|[from, to]| (ticks(from)..=ticks(to)).contains(time))
                && self
                    .window
                    .ranges()
                    .iter()
                    .any(|&(first, last)| (first.into()..=last.into()).contains(time))
        };
        let sides = among.filter.iter().flat_map(Condition::sides).map(|side| self.series(side, 0));
        let sides: Vec<Series> = sides.collect::<Option<_>>()?;
        let times: BTreeSet<_> =
            [&y, &x].into_iter().chain(&sides).flat_map(|one| self.times(one)).collect();
        let passes = |&time: &i128| {
            let values: Option<Vec<_>> = sides.iter().map(|side| self.at(side, time)).collect();
            values.is_some_and(|values| {
                among.filter.iter().all(|filter| holds(filter, &mut values.iter()))
            })
        };
        Some(
            times
                .into_iter()
                .filter(inside)
                .filter(passes)
                .filter_map(|time| self.at(&y, time).zip(self.at(&x, time)))
                .collect(),
        )
    }
}

/// Takes the value of each side of its comparisons in turn.
fn holds(condition: &Condition, sides: &mut std::slice::Iter<'_, Exact>) -> bool {
    match condition {
        Condition::Compare(comparison, _) => {
            let order = sides.next().cmp(&sides.next());
            match comparison {
                Comparison::Less => order.is_lt(),
                Comparison::AtMost => order.is_le(),
                Comparison::Equal => order.is_eq(),
                Comparison::Unequal => order.is_ne(),
                Comparison::AtLeast => order.is_ge(),
                Comparison::Greater => order.is_gt(),
            }
        }
        Condition::Not(inner) => !holds(inner, sides),
        Condition::And(both) => holds(&both[0], sides) & holds(&both[1], sides),
        Condition::Or(both) => holds(&both[0], sides) | holds(&both[1], sides),
    }
}

fn measure(measure: Measure, values: Vec<&Exact>) -> Exact {
    match measure {
        Measure::First => values[0].clone(),
        Measure::Last => values[values.len() - 1].clone(),
        Measure::Increase => sum(values
            .windows(2)
            .map(|pair| if pair[1] < pair[0] { pair[1].clone() } else { pair[1] - pair[0] })),
        Measure::Percentile(fraction) => {
            // Exact comparisons are slow, and needed only among those that round alike.
            let mut keyed: Vec<_> = values
                .into_iter()
                .map(|value| (num_traits::ToPrimitive::to_f64(value), value))
                .collect();
            keyed
                .sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap().then_with(|| a.1.cmp(b.1)));
            let values: Vec<_> = keyed.into_iter().map(|(_, value)| value).collect();
            let place = exact(fraction) * exact((values.len() - 1) as f64);
            let [before, after] = [place.floor(), place.ceil()]
                .map(|rank| values[usize::try_from(rank.to_integer()).unwrap()]);
            before + (after - before) * place.fract()
        }
    }
}

fn ticks(literal: &Literal) -> i128 {
    match literal {
        Literal::Integer(ticks) | Literal::Ticks(ticks) => (*ticks).into(),
        Literal::Quoted(text) => text.parse().unwrap(),
    }
}

/// Not in lowest terms, which would take most of the tests' time.
fn product(a: &Exact, b: &Exact) -> Exact {
    Exact::new_raw(a.numer() * b.numer(), a.denom() * b.denom())
}

/// Floats have few denominators between them, so the numerators of each are added first.
fn sum(terms: impl Iterator<Item = Exact>) -> Exact {
    let mut numerators = BTreeMap::<BigInt, BigInt>::new();
    for (numerator, denominator) in terms.map(Exact::into_raw) {
        *numerators.entry(denominator).or_default() += numerator;
    }
    numerators.into_iter().map(|(denominator, numerator)| Exact::new(numerator, denominator)).sum()
}

fn of_rows(statistic: Statistic, rows: &[(Exact, Exact)]) -> Option<Exact> {
    let n = exact(rows.len() as f64);
    if statistic == Statistic::Count {
        return Some(n);
    }
    rows.first()?;
    let ratio = |a: Exact, b: Exact| (!b.is_zero()).then(|| a / b);
    let total = |term: &dyn Fn(&Exact, &Exact) -> Exact| sum(rows.iter().map(|(y, x)| term(y, x)));
    let (sum_y, sum_x) = (total(&|y, _| y.clone()), total(&|_, x| x.clone()));
    let yy = || total(&|y, _| product(y, y)) - &sum_y * &sum_y / &n;
    let xx = || total(&|_, x| product(x, x)) - &sum_x * &sum_x / &n;
    let xy = || total(&|y, x| product(y, x)) - &sum_y * &sum_x / &n;
    let (all, but_one) = (n.clone(), &n - exact(1.0));
    match statistic {
        Statistic::Count | Statistic::Sum => Some(sum_y),
        Statistic::Avg => ratio(sum_y, all),
        Statistic::Min => rows.iter().map(|(y, _)| y).min().cloned(),
        Statistic::Max => rows.iter().map(|(y, _)| y).max().cloned(),
        Statistic::VarSamp => ratio(yy(), but_one),
        Statistic::VarPop => ratio(yy(), all),
        Statistic::StddevSamp => sqrt(&ratio(yy(), but_one)?),
        Statistic::StddevPop => sqrt(&ratio(yy(), all)?),
        Statistic::CovarSamp => ratio(xy(), but_one),
        Statistic::CovarPop => ratio(xy(), all),
        Statistic::Corr => {
            let xy = xy();
            Some(sqrt(&ratio(&xy * &xy, xx() * yy())?)? * xy.signum())
        }
        Statistic::Measure(which) => Some(measure(which, rows.iter().map(|(y, _)| y).collect())),
        Statistic::RegrSlope => ratio(xy(), xx()),
        Statistic::RegrIntercept => Some((&sum_y - ratio(xy(), xx())? * &sum_x) / &n),
    }
}
