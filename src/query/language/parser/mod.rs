//! A recursive-descent parser that also checks where a series may stand, so that every fault in a
//! query is shown at its place.

mod condition;

use super::lexer::{Lexeme, Token, lex};
use super::{Among, Binary, Expr, Literal, MAX_TREES, Measure, Statistic, Unary};
use crate::error::{QueryLimit, SyntaxError};
use crate::limits::{MAX_DEPTH, MAX_LENGTH};
use crate::{Error, Result};

pub fn parse(query: &str) -> Result<Expr> {
    if query.len() > MAX_LENGTH {
        return Err(Error::QueryTooLarge(QueryLimit::Length));
    }
    let mut parser = Parser { query, next: lex(query, 0), nesting: 0, is_pointwise: false };
    let parsed = parser.sum()?;
    if parser.next.token != Token::End {
        return Err(parser.expected("an operator or the end of the query"));
    }
    Ok(parser.number(parsed)?.expr)
}

struct Parsed<T = Expr> {
    expr: T,
    /// The byte at which the first series outside any statistic starts. `None` for a number.
    series_at: Option<usize>,
    depth: usize,
}

impl<T> Parsed<T> {
    fn new(expr: T, series_at: Option<usize>, depth_below: usize) -> Result<Self> {
        if depth_below >= MAX_DEPTH {
            return Err(Error::QueryTooLarge(QueryLimit::Depth));
        }
        Ok(Self { expr, series_at, depth: depth_below + 1 })
    }

    fn wrap(self, wrap: impl FnOnce(Box<T>) -> T) -> Result<Self> {
        Self::new(wrap(Box::new(self.expr)), self.series_at, self.depth)
    }

    fn pair<U>(self, right: Self, pair: impl FnOnce([T; 2]) -> U) -> Result<Parsed<U>> {
        let (series_at, depth) = (self.series_at.or(right.series_at), self.depth.max(right.depth));
        Parsed::new(pair([self.expr, right.expr]), series_at, depth)
    }
}

impl Parsed {
    fn join(self, operator: Binary, right: Self) -> Result<Self> {
        self.pair(right, |[left, right]| Expr::Binary(operator, Box::new(left), Box::new(right)))
    }
}

struct Parser<'a> {
    query: &'a str,
    next: Lexeme<'a>,
    nesting: usize,
    /// Whether a series here is worked out point by point, and so need be no polynomial.
    is_pointwise: bool,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Result<Parsed> {
        let mut left = self.product()?;
        while let Some(operator) = self.operator([('+', Binary::Add), ('-', Binary::Subtract)]) {
            left = left.join(operator, self.product()?)?;
        }
        Ok(left)
    }

    fn product(&mut self) -> Result<Parsed> {
        let mut left = self.factor()?;
        while let Some(operator) = self.operator([('*', Binary::Multiply), ('/', Binary::Divide)]) {
            let right = self.factor()?;
            left = left.join(
                operator,
                if operator == Binary::Divide { self.number(right)? } else { right },
            )?;
        }
        Ok(left)
    }

    fn descend(&mut self) -> Result<()> {
        self.nesting += 1;
        if self.nesting > MAX_DEPTH { Err(Error::QueryTooLarge(QueryLimit::Depth)) } else { Ok(()) }
    }

    fn factor(&mut self) -> Result<Parsed> {
        self.descend()?;
        let first = self.advance();
        let parsed = match first.token {
            Token::Symbol('-') => self.factor()?.wrap(|inner| Expr::Unary(Unary::Negate, inner))?,
            Token::Symbol('+') => self.factor()?,
            Token::Symbol('(') => {
                let inner = self.sum()?;
                self.close()?;
                inner
            }
            Token::Number(text) => {
                let value = text.parse().ok().filter(|value: &f64| value.is_finite());
                Parsed::new(
                    Expr::Number(value.ok_or_else(|| self.fault(first, "a finite number"))?),
                    None,
                    0,
                )?
            }
            Token::Word(word) => self.named(first, &word.to_ascii_lowercase())?,
            _ => return Err(self.fault(first, "a number, a tree from a to h, a function or \"(\"")),
        };
        self.nesting -= 1;
        Ok(parsed)
    }

    fn named(&mut self, at: Lexeme<'a>, name: &str) -> Result<Parsed> {
        if let &[letter] = name.as_bytes()
            && let Some(tree) = (b'a'..).take(MAX_TREES).position(|other| other == letter)
        {
            return Parsed::new(Expr::Tree(tree), Some(at.start), 0);
        }
        if name == "time" {
            return Parsed::new(Expr::Time, Some(at.start), 0);
        }
        let Some((_, function)) = Function::all().find(|&(known, _)| known == name) else {
            if self.next.token != Token::Symbol('(') {
                return Err(self.fault(at, "a tree from a to h, or a function"));
            }
            let mut known: Vec<&str> = Function::all().map(|(known, _)| known).collect();
            known.sort_unstable();
            return Err(Error::UnknownFunction {
                name: name.chars().take(40).collect(),
                known: known.join(", "),
            });
        };
        self.symbol('(', "\"(\"")?;
        let parsed = match function {
            Function::Unary(unary) => {
                let inner = self.sum()?;
                let takes_series = unary == Unary::Abs && self.is_pointwise;
                if takes_series { inner } else { self.number(inner)? }
                    .wrap(|inner| Expr::Unary(unary, inner))?
            }
            Function::Binary(operator) => self.sum()?.join(operator, self.argument()?)?,
            Function::Generate => {
                let value = self.sum().and_then(|value| self.number(value))?;
                self.comma()?;
                let count = self.integer("a whole number of points")?;
                Parsed {
                    series_at: Some(at.start),
                    ..value.wrap(|value| Expr::Generated(value, count))?
                }
            }
            Function::Shift => self.sum().and_then(|series| self.shifted(series))?,
            Function::Statistic(statistic, extra) => return self.statistic(statistic, extra),
        };
        self.close()?;
        Ok(parsed)
    }

    fn shifted(&mut self, series: Parsed) -> Result<Parsed> {
        let lag = self.literal("a lag, as an integer or in quotes")?;
        series.wrap(|series| Expr::Shifted(series, lag))
    }

    /// Reads from the first argument to the end of any filter.
    fn statistic(&mut self, mut statistic: Statistic, extra: Extra) -> Result<Parsed> {
        let outside = self.is_pointwise;
        self.is_pointwise =
            matches!(statistic, Statistic::Min | Statistic::Max | Statistic::Measure(_));
        let mut arguments = vec![self.sum()?];
        if statistic.arity() == 2 {
            let second = self.argument()?;
            arguments.push(if extra == Extra::Lag { self.shifted(second)? } else { second });
        }
        if arguments.iter().all(|argument| argument.series_at.is_none()) {
            return Err(self.expected("a series among the arguments"));
        }
        if extra == Extra::Fraction {
            statistic = Statistic::Measure(Measure::Percentile(self.fraction()?));
        }
        let mut range = None;
        if self.next.token == Token::Symbol(',') {
            let time = "a time, as an integer or in quotes";
            range = Some([self.literal(time)?, self.literal(time)?]);
        }
        self.close()?;
        self.is_pointwise = true;
        let (filter, depth) = self.filter()?.map(|filter| (filter.expr, filter.depth)).unzip();
        self.is_pointwise = outside;
        let depth = arguments.iter().map(|argument| argument.depth).chain(depth).max().unwrap_or(0);
        let series = arguments.into_iter().map(|argument| argument.expr).collect();
        Parsed::new(
            Expr::Statistic(statistic, series, Box::new(Among { range, filter })),
            None,
            depth,
        )
    }

    fn fraction(&mut self) -> Result<f64> {
        self.comma()?;
        let digits = self.advance();
        let value = match digits.token {
            Token::Number(text) => text.parse().ok().filter(|value| (0.0..=1.0).contains(value)),
            _ => None,
        };
        value.ok_or_else(|| self.fault(digits, "a fraction from 0 to 1"))
    }

    /// Insists that what was parsed is no series.
    fn number(&self, parsed: Parsed) -> Result<Parsed> {
        match parsed.series_at {
            Some(start) => {
                Err(self
                    .fault(lex(self.query, start), "a number, such as sum(a), and not a series"))
            }
            None => Ok(parsed),
        }
    }

    fn argument(&mut self) -> Result<Parsed> {
        self.comma()?;
        self.sum()
    }

    fn literal(&mut self, expected: &'static str) -> Result<Literal> {
        self.comma()?;
        if let Token::Quoted(text) = self.next.token {
            self.advance();
            return Ok(Literal::Quoted(text.into()));
        }
        self.integer(expected).map(Literal::Integer)
    }

    fn integer(&mut self, expected: &'static str) -> Result<i64> {
        let sign = self.operator([('-', "-"), ('+', "")]).unwrap_or("");
        let digits = self.advance();
        let value = match digits.token {
            Token::Number(text) => format!("{sign}{text}").parse().ok(),
            _ => None,
        };
        value.ok_or_else(|| self.fault(digits, expected))
    }

    fn operator<T>(&mut self, choices: [(char, T); 2]) -> Option<T> {
        let (_, chosen) =
            choices.into_iter().find(|&(symbol, _)| self.next.token == Token::Symbol(symbol))?;
        self.advance();
        Some(chosen)
    }

    fn comma(&mut self) -> Result<()> {
        self.symbol(',', "\",\"")
    }

    fn close(&mut self) -> Result<()> {
        self.symbol(')', "\")\"")
    }

    fn symbol(&mut self, symbol: char, expected: &'static str) -> Result<()> {
        let found = self.advance();
        if found.token == Token::Symbol(symbol) { Ok(()) } else { Err(self.fault(found, expected)) }
    }

    fn advance(&mut self) -> Lexeme<'a> {
        let following = lex(self.query, self.next.end);
        std::mem::replace(&mut self.next, following)
    }

    fn expected(&self, expected: &'static str) -> Error {
        self.fault(self.next, expected)
    }

    fn fault(&self, at: Lexeme<'_>, expected: &'static str) -> Error {
        Error::Syntax(Box::new(SyntaxError::new(self.query, at.start..at.end, expected)))
    }
}

enum Function {
    Unary(Unary),
    Binary(Binary),
    Generate,
    Shift,
    Statistic(Statistic, Extra),
}

/// The argument that a statistic takes after its series.
#[derive(Clone, Copy, PartialEq)]
enum Extra {
    None,
    Lag,
    Fraction,
}

impl Function {
    fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let others = [
            ("sqrt", Self::Unary(Unary::Sqrt)),
            ("abs", Self::Unary(Unary::Abs)),
            ("plus", Self::Binary(Binary::Add)),
            ("minus", Self::Binary(Binary::Subtract)),
            ("times", Self::Binary(Binary::Multiply)),
            ("seriesgen", Self::Generate),
            ("shift", Self::Shift),
            ("xcorr", Self::Statistic(Statistic::Corr, Extra::Lag)),
            (
                "percentile",
                Self::Statistic(Statistic::Measure(Measure::Percentile(0.5)), Extra::Fraction),
            ),
        ];
        Statistic::NAMES
            .into_iter()
            .map(|(name, statistic)| (name, Self::Statistic(statistic, Extra::None)))
            .chain(others)
    }
}
