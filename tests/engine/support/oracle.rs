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
    assert!(truth.is_none() || answer.interval.is_some(), "{context}: no interval in {answer:?}");
    judge_bounded_or_not(answer, truth, context);
}

/// The same for a query that [may be unbounded](Oracle::may_be_unbounded).
pub fn judge_bounded_or_not(answer: &Answer, truth: Option<&Exact>, context: &str) {
    assert!(truth.is_some() || !answer.met, "{context}: NULL is met by {answer:?}");
    let shown = truth.map(num_traits::ToPrimitive::to_f64);
    assert!(answer.value.is_none_or(f64::is_finite), "{context}: {answer:?}");
    let Some(interval) = answer.interval else {
        assert!(!answer.met, "{context}: {answer:?}");
        return;
    };
    assert!(
        interval.is_bounded() && truth.is_none_or(|truth| contains(interval, truth)),
        "{context}: {shown:?} is outside {answer:?}"
    );
    let Some((value, bound)) = answer.value.zip(answer.bound()) else {
        assert!(!answer.met, "{context}: {answer:?}");
        return;
    };
    assert!(interval.lo <= value && value <= interval.hi, "{context}: {answer:?}");
    assert!(
        exact(value) - exact(interval.lo) <= exact(bound)
            && exact(interval.hi) - exact(value) <= exact(bound)
    );
}

pub struct Oracle<'a> {
    pub series: &'a [Points],
    pub window: &'a Window,
}

/// A series with the numbers in it worked out.
enum Series {
    /// `None` is SQL's NULL.
    Constant(Option<Exact>),
    Tree(usize, i128),
    Time(i128),
    Abs(Box<Series>),
    Generated(Option<Exact>, i128, i128),
    Binary(Binary, Box<Series>, Box<Series>),
}

impl Oracle<'_> {
    pub fn answer(&self, query: &str) -> Option<Exact> {
        self.number(&language::parse(query).unwrap())
    }

    /// Whether the contract lets a defined answer have no interval: if the query divides by something
    /// that trees may not tell from zero, or its terms can overflow.
    pub fn may_be_unbounded(&self, query: &str) -> bool {
        !self.magnitude(&language::parse(query).unwrap()).is_finite()
    }

    /// Judges an answer as strictly as its query allows.
    pub fn judge(&self, query: &str, answer: &Answer, truth: Option<&Exact>, context: &str) {
        let judge = if self.may_be_unbounded(query) { judge_bounded_or_not } else { judge };
        judge(answer, truth, context);
    }

    /// A rough limit on an expression's value, from no more than the largest reading of each series.
    fn magnitude(&self, expr: &Expr) -> f64 {
        use Statistic::{Avg, Corr, Count, Max, Min, RegrIntercept, RegrSlope, Sum};
        let points = self.series.iter().map(Points::len).max().unwrap_or(0).max(200) as f64;
        match expr {
            Expr::Number(value) => value.abs(),
            Expr::Tree(tree) => self.series[*tree].values().fold(1.0, |most, x| x.abs().max(most)),
            Expr::Time => u64::MAX as f64,
            Expr::Generated(inner, _) | Expr::Shifted(inner, _) | Expr::Unary(_, inner) => {
                self.magnitude(inner)
            }
            Expr::Binary(Binary::Divide, left, right) if statistics(right).is_empty() => {
                self.magnitude(left)
            }
            Expr::Binary(Binary::Divide, ..) => f64::INFINITY,
            Expr::Binary(Binary::Multiply, a, b) => self.magnitude(a) * self.magnitude(b),
            Expr::Binary(_, a, b) => self.magnitude(a) + self.magnitude(b),
            Expr::Statistic(statistic, series, among) => {
                let most = 4.0 * series.iter().map(|one| self.magnitude(one)).fold(0.0, f64::max);
                match statistic {
                    Count => points,
                    Corr => 1.0,
                    Sum | Min | Max | Statistic::Measure(_) => points * most,
                    RegrSlope | RegrIntercept => f64::INFINITY,
                    Avg if matches!(series[0], Expr::Tree(_)) => most,
                    // The divisor is the number of points that pass.
                    _ if among.filter.is_some() => f64::INFINITY,
                    Avg => points * most,
                    _ => points * most * most,
                }
            }
        }
    }

    /// The points in the query's largest statistic with no filter, and in its largest of all.
    pub fn counts(&self, query: &str) -> [u32; 2] {
        let mut most = [0; 2];
        for (series, among) in statistics(&language::parse(query).unwrap()) {
            let count = self.shared_times(&self.ends(series), among).len() as u32;
            most = [most[0].max(count * u32::from(among.filter.is_none())), most[1].max(count)];
        }
        most
    }

    fn number(&self, expr: &Expr) -> Option<Exact> {
        self.at(&self.series(expr, 0), 0)
    }

    fn series(&self, expr: &Expr, shift: i128) -> Series {
        let binary = |binary, left, right| Series::Binary(binary, Box::new(left), Box::new(right));
        match expr {
            Expr::Number(value) => Series::Constant(Some(exact(*value))),
            Expr::Tree(tree) => Series::Tree(*tree, shift),
            Expr::Time => Series::Time(shift),
            Expr::Generated(value, count) => {
                Series::Generated(self.number(value), shift, (*count).into())
            }
            Expr::Shifted(series, lag) => self.series(series, shift + ticks(lag)),
            Expr::Unary(Unary::Negate, inner) => binary(
                Binary::Subtract,
                Series::Constant(Some(Exact::zero())),
                self.series(inner, shift),
            ),
            Expr::Unary(Unary::Sqrt, inner) => {
                Series::Constant(self.number(inner).as_ref().and_then(sqrt))
            }
            Expr::Unary(Unary::Abs, inner) => Series::Abs(Box::new(self.series(inner, shift))),
            Expr::Binary(operator, left, right) => {
                binary(*operator, self.series(left, shift), self.series(right, shift))
            }
            Expr::Statistic(statistic, series, among) => {
                Series::Constant(of_rows(*statistic, &self.rows(series, among)))
            }
        }
    }

    /// `None` where the series is absent or NULL.
    fn at(&self, series: &Series, time: i128) -> Option<Exact> {
        match series {
            Series::Constant(value) | Series::Generated(value, ..) => value.clone(),
            Series::Tree(tree, shift) => {
                self.series[*tree].get(&i64::try_from(time + shift).ok()?).copied().map(exact)
            }
            Series::Time(shift) => Some(Exact::from_integer((time + shift).into())),
            Series::Abs(inner) => self.at(inner, time).map(|value| value.abs()),
            Series::Binary(binary, left, right) => {
                let (left, right) = (self.at(left, time)?, self.at(right, time)?);
                match binary {
                    Binary::Add => Some(left + right),
                    Binary::Subtract => Some(left - right),
                    Binary::Multiply => Some(left * right),
                    Binary::Divide => (!right.is_zero()).then(|| left / right),
                }
            }
        }
    }

    fn is_present(&self, series: &Series, time: i128) -> bool {
        match series {
            Series::Constant(_) | Series::Time(_) => true,
            Series::Tree(tree, shift) => {
                i64::try_from(time + shift).is_ok_and(|time| self.series[*tree].contains_key(&time))
            }
            Series::Abs(inner) => self.is_present(inner, time),
            Series::Generated(_, shift, count) => (1..=*count).contains(&(time + shift)),
            Series::Binary(_, a, b) => self.is_present(a, time) && self.is_present(b, time),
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

    /// The first and the last series of a statistic.
    fn ends(&self, series: &[Expr]) -> [Series; 2] {
        [0, series.len() - 1].map(|at| self.series(&series[at], 0))
    }

    /// The times at which both series and those of the filter are present, and the filter is true.
    fn shared_times(&self, both: &[Series; 2], among: &Among) -> Vec<i128> {
        let inside = |time: &i128| {
            among.range.as_ref().is_none_or(|[from, to]| (ticks(from)..=ticks(to)).contains(time))
                && self
                    .window
                    .ranges()
                    .iter()
                    .any(|&(first, last)| (first.into()..=last.into()).contains(time))
        };
        let sides = among.filter.iter().flat_map(Condition::sides).map(|side| self.series(side, 0));
        let sides: Vec<Series> = sides.collect();
        let all = || both.iter().chain(&sides);
        let times: BTreeSet<_> = all().flat_map(|one| self.times(one)).collect();
        let passes = |&time: &i128| {
            let mut values = sides.iter().map(|side| self.at(side, time));
            all().all(|one| self.is_present(one, time))
                && among.filter.iter().all(|filter| truth_of(filter, &mut values) == Some(true))
        };
        times.into_iter().filter(inside).filter(passes).collect()
    }

    /// The values of the first and the last series at those times, unless one is NULL.
    fn rows(&self, series: &[Expr], among: &Among) -> Vec<(Exact, Exact)> {
        let both = self.ends(series);
        let row = |time| self.at(&both[0], time).zip(self.at(&both[1], time));
        self.shared_times(&both, among).into_iter().filter_map(row).collect()
    }
}

/// The series and the points of every statistic in an expression, however deep.
fn statistics(expr: &Expr) -> Vec<(&[Expr], &Among)> {
    match expr {
        Expr::Number(_) | Expr::Tree(_) | Expr::Time => Vec::new(),
        Expr::Generated(inner, _) | Expr::Shifted(inner, _) | Expr::Unary(_, inner) => {
            statistics(inner)
        }
        Expr::Binary(_, left, right) => [statistics(left), statistics(right)].concat(),
        Expr::Statistic(_, series, among) => {
            let parts = series.iter().chain(among.filter.iter().flat_map(Condition::sides));
            parts.flat_map(statistics).chain([(&series[..], &**among)]).collect()
        }
    }
}

/// True, false or unknown, as in SQL. Takes the value of each side of its comparisons in turn.
fn truth_of(
    condition: &Condition,
    sides: &mut impl Iterator<Item = Option<Exact>>,
) -> Option<bool> {
    match condition {
        Condition::Compare(comparison, _) => {
            let (left, right) = (sides.next().unwrap(), sides.next().unwrap());
            let order = left?.cmp(&right?);
            Some(match comparison {
                Comparison::Less => order.is_lt(),
                Comparison::AtMost => order.is_le(),
                Comparison::Equal => order.is_eq(),
                Comparison::Unequal => order.is_ne(),
                Comparison::AtLeast => order.is_ge(),
                Comparison::Greater => order.is_gt(),
            })
        }
        Condition::Not(inner) => truth_of(inner, sides).map(|truth| !truth),
        Condition::And(both) | Condition::Or(both) => {
            let decisive = Some(matches!(condition, Condition::Or(_)));
            let (a, b) = (truth_of(&both[0], sides), truth_of(&both[1], sides));
            if a == decisive || b == decisive { decisive } else { a.and(b) }
        }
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
