//! The one piece of GP's syntax that a certificate uses: nested vectors of integers.
//! Nothing is ever evaluated.

use super::budget::Budget;
use super::error::{ImportError, Result, unreadable};
use super::text::{Spelling, integer};
use crate::limits;
use rug::Integer;
use std::fmt;

pub enum Value {
    Integer(Integer),
    /// Never empty.
    Vector(Position, Vec<Value>),
}

#[derive(Clone, Copy)]
pub struct Position {
    line: usize,
    column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// The length of what may stand before the value: CM prints `c = `, and GP `%1 = `.
fn label_length(text: &[u8]) -> usize {
    let name = match text.trim_ascii_start() {
        [b'c', rest @ ..] => rest,
        [b'%', rest @ ..] => &rest[rest.iter().take_while(|byte| byte.is_ascii_digit()).count()..],
        _ => return 0,
    };
    let value = name.trim_ascii_start().strip_prefix(b"=");
    value.map_or(0, |value| text.len() - value.len())
}

pub fn starts_like_value(text: &[u8]) -> bool {
    match text[label_length(text)..].trim_ascii() {
        [b'[', rest @ ..] => matches!(
            rest.trim_ascii_start(),
            [] | [b'[' | b']' | b'-' | b'0'..=b'9', ..]
        ),
        bare => bare.iter().all(|byte| matches!(byte, b'-' | b'0'..=b'9')),
    }
}

pub fn parse(text: &[u8], budget: &Budget) -> Result<Value> {
    let position = Position { line: 1, column: 1 };
    let mut parser = Parser {
        rest: text,
        position,
        budget,
    };
    parser.advance(label_length(text));
    let value = parser.value(0)?;
    match parser.peek() {
        None => Ok(value),
        Some(_) => Err(parser.fault("more text follows the certificate")),
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    position: Position,
    budget: &'a Budget,
}

impl<'a> Parser<'a> {
    fn advance(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        for &byte in taken {
            self.position.column += 1;
            if byte == b'\n' {
                self.position = Position {
                    line: self.position.line + 1,
                    column: 1,
                };
            }
        }
        taken
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.advance(self.rest.len() - self.rest.trim_ascii_start().len());
        self.rest.first().copied()
    }

    fn fault(&self, reason: impl fmt::Display) -> ImportError {
        unreadable(reason).at(self.position)
    }

    fn expected(&self, what: &str) -> ImportError {
        if self.rest.is_empty() {
            return self.fault("the PARI/GP vector is cut off");
        }
        self.fault(format_args!("the PARI/GP vector needs {what} here"))
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        match self.peek() {
            Some(b'[') => self.vector(depth + 1),
            Some(b'-' | b'0'..=b'9') => {
                let start = self.position;
                let digits = self.rest[1..]
                    .iter()
                    .take_while(|byte| byte.is_ascii_digit());
                let token = self.advance(1 + digits.count());
                let number = integer(token, Spelling::Decimal, self.budget);
                number.map(Value::Integer).map_err(|error| error.at(start))
            }
            _ => Err(self.expected("an integer or a vector")),
        }
    }

    fn vector(&mut self, depth: usize) -> Result<Value> {
        if depth > limits::NESTING {
            let limit = limits::NESTING;
            return Err(self.fault(format_args!(
                "brackets are nested past the limit of {limit}"
            )));
        }
        self.budget.count_item()?;
        let start = self.position;
        self.advance(1);
        if self.peek() == Some(b']') {
            return Err(unreadable("an empty PARI/GP vector holds no proof").at(start));
        }
        let mut items = vec![self.value(depth)?];
        while self.peek() == Some(b',') {
            self.advance(1);
            items.push(self.value(depth)?);
        }
        if self.peek() != Some(b']') {
            return Err(self.expected("a comma or a closing bracket"));
        }
        self.advance(1);
        Ok(Value::Vector(start, items))
    }
}
