//! Cuts a query into tokens.

use super::Comparison;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Number(&'a str),
    Word(&'a str),
    /// The text between single or double quotes.
    Quoted(&'a str),
    Comparison(Comparison),
    /// Any other character, with the paper's `−`, `×` and `÷` in their ASCII forms.
    Symbol(char),
    End,
}

/// A token and the bytes of the query that it covers.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub token: Token<'a>,
    pub start: usize,
    pub end: usize,
}

/// The first token at or after byte `from`.
pub fn lex(query: &str, from: usize) -> Lexeme<'_> {
    let rest = query[from..].trim_start();
    let start = query.len() - rest.len();
    let (token, len) = match rest.chars().next() {
        None => (Token::End, 0),
        Some(first @ ('<' | '>' | '=' | '!')) => {
            let found = Comparison::SIGNS.into_iter().find(|(sign, _)| rest.starts_with(sign));
            found
                .map_or((Token::Symbol(first), 1), |(sign, it)| (Token::Comparison(it), sign.len()))
        }
        Some('0'..='9' | '.') => {
            let len = number_len(rest);
            (Token::Number(&rest[..len]), len)
        }
        Some(first) if first.is_alphabetic() || first == '_' => {
            let len = prefix_len(rest, |c| c.is_alphanumeric() || c == '_');
            (Token::Word(&rest[..len]), len)
        }
        Some(quote @ ('\'' | '"')) => match rest[1..].split_once(quote) {
            Some((text, _)) => (Token::Quoted(text), text.len() + 2),
            None => (Token::Symbol(quote), 1),
        },
        Some(symbol) => {
            let plain = match symbol {
                '−' => '-',
                '×' => '*',
                '÷' => '/',
                other => other,
            };
            (Token::Symbol(plain), symbol.len_utf8())
        }
    };
    Lexeme { token, start, end: start + len }
}

fn prefix_len(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(belongs).len()
}

fn number_len(text: &str) -> usize {
    let mantissa = prefix_len(text, |c| c.is_ascii_digit() || c == '.');
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    match prefix_len(digits, |c| c.is_ascii_digit()) {
        0 => mantissa,
        len => text.len() - digits.len() + len,
    }
}
