//! The filter of a statistic. As in SQL, `not` binds before `and`, and that before `or`.

use super::{Parsed, Parser};
use crate::Result;
use crate::query::language::Condition;
use crate::query::language::lexer::{Token, lex};

impl Parser<'_> {
    /// `filter (where …)`, if that comes next.
    pub(super) fn filter(&mut self) -> Result<Option<Parsed<Condition>>> {
        if !self.keyword("filter") {
            return Ok(None);
        }
        self.symbol('(', "\"(\"")?;
        if !self.keyword("where") {
            return Err(self.expected("\"where\""));
        }
        let condition = self.any()?;
        self.close().map(|()| Some(condition))
    }

    fn any(&mut self) -> Result<Parsed<Condition>> {
        let mut left = self.all()?;
        while self.keyword("or") {
            left = left.pair(self.all()?, |both| Condition::Or(Box::new(both)))?;
        }
        Ok(left)
    }

    fn all(&mut self) -> Result<Parsed<Condition>> {
        let mut left = self.one()?;
        while self.keyword("and") {
            left = left.pair(self.one()?, |both| Condition::And(Box::new(both)))?;
        }
        Ok(left)
    }

    fn one(&mut self) -> Result<Parsed<Condition>> {
        self.descend()?;
        let parsed = if self.keyword("not") {
            self.one()?.wrap(Condition::Not)?
        } else if self.opens_condition() {
            self.advance();
            let inner = self.any()?;
            self.close().map(|()| inner)?
        } else {
            let left = self.sum()?;
            let Token::Comparison(comparison) = self.next.token else {
                return Err(self.expected("a comparison, such as \"> 0\""));
            };
            self.advance();
            left.pair(self.sum()?, |sides| Condition::Compare(comparison, sides))?
        };
        self.nesting -= 1;
        Ok(parsed)
    }

    /// Whether a parenthesis comes next that holds a condition. One that is part of a comparison's first
    /// side has an operator after it.
    fn opens_condition(&self) -> bool {
        let (mut at, mut open) = (self.next, 0);
        while open > 0 || (at.start == self.next.start && at.token == Token::Symbol('(')) {
            match at.token {
                Token::Symbol('(') => open += 1,
                Token::Symbol(')') => open -= 1,
                Token::End => return true,
                _ => {}
            }
            at = lex(self.query, at.end);
        }
        self.next.token == Token::Symbol('(')
            && !matches!(at.token, Token::Comparison(_) | Token::Symbol('+' | '-' | '*' | '/'))
    }

    /// Passes a word, if it comes next.
    fn keyword(&mut self, keyword: &str) -> bool {
        let is_next =
            matches!(self.next.token, Token::Word(word) if word.eq_ignore_ascii_case(keyword));
        if is_next {
            self.advance();
        }
        is_next
    }
}
