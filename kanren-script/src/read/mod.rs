//! The reader: text to [`Syntax`].

mod atom;
mod decode;

use std::sync::Arc;

pub(crate) use atom::number;
pub(crate) use decode::{MAX_BYTES, unreadable};

use kanren_core::deeper;

use crate::{
    error::{Error, ErrorKind, Result},
    source::{Source, Span},
    syntax::{Form, Syntax},
};

const MAX_NESTING: usize = 1_000_000;

/// Reads a whole script, so that a slip anywhere in it is reported before any of it runs.
pub(crate) fn read_all(source: &Arc<Source>) -> Result<Vec<Syntax>> {
    let mut reader =
        Reader { source, text: &source.text, position: 0, depth: 0, is_in_comment: false };
    let mut forms = Vec::new();
    while reader.skip_blanks()?.is_some() {
        forms.push(reader.datum()?);
    }
    Ok(forms)
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    text: &'a str,
    position: usize,
    depth: usize,
    is_in_comment: bool,
}

fn is_blank(c: char) -> bool {
    // Byte-order marks, zero-width spaces and DOS's end of file are invisible too.
    c.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&c)
}

fn is_delimiter(c: char) -> bool {
    is_blank(c) || "()[]{}\";'`,".contains(c)
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn next_char(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.position += c.len_utf8();
        Some(c)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    fn skip_while(&mut self, skip: impl Fn(char) -> bool) {
        self.position += self.rest().find(|c| !skip(c)).unwrap_or(self.rest().len());
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.source, start..self.position)
    }

    /// An error at the character that starts at `position`.
    fn error_at(&self, position: usize, message: impl std::fmt::Display) -> Error {
        Error::new(message).at(&self.char_span(position))
    }

    fn unfinished(&self, position: usize, message: impl std::fmt::Display) -> Error {
        Error::of_kind(ErrorKind::Unfinished, message).at(&self.char_span(position))
    }

    fn char_span(&self, position: usize) -> Span {
        Span::new(self.source, position..self.text.ceil_char_boundary(position + 1))
    }

    /// Refuses the characters since `start` that cannot have been meant.
    fn check_characters(&self, start: usize, is_quoted: bool) -> Result<()> {
        for (offset, c) in self.text[start..self.position].char_indices() {
            let problem = match c {
                _ if self.is_in_comment => break,
                '\u{fffd}' if self.source.is_lossy => "this is not UTF-8; save the file as UTF-8",
                _ if is_quoted => continue,
                '‘' | '’' | '“' | '”' => "this is a typographic quote; write ' or \"",
                _ if c.is_control() => "a control character is not allowed here",
                _ => continue,
            };
            return Err(self.error_at(start + offset, problem));
        }
        Ok(())
    }

    /// Skips white space and comments, and returns the character after them.
    fn skip_blanks(&mut self) -> Result<Option<char>> {
        loop {
            self.skip_while(is_blank);
            let start = self.position;
            if self.eat(";")
                || self.eat("#lang ")
                || (start == 0 && (self.eat("#!/") || self.eat("#! ")))
            {
                self.skip_while(|c| c != '\n');
            } else if self.eat("#|") {
                self.skip_block_comment(start)?;
            } else if self.eat("#;") {
                let was_in_comment = std::mem::replace(&mut self.is_in_comment, true);
                self.datum_after(start)?;
                self.is_in_comment = was_in_comment;
            } else if self.eat("#!eof") {
                self.position = self.text.len();
            } else if self.eat("#!r6rs") || self.eat("#!chezscheme") {
                continue;
            } else {
                return Ok(self.rest().chars().next());
            }
        }
    }

    fn skip_block_comment(&mut self, start: usize) -> Result<()> {
        let mut open = 1;
        while open > 0 {
            if self.eat("#|") {
                open += 1;
            } else if self.eat("|#") {
                open -= 1;
            } else if self.next_char().is_none() {
                return Err(self.unfinished(start, "this comment is never closed"));
            }
        }
        Ok(())
    }

    fn nested<T>(&mut self, start: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            return Err(
                self.error_at(start, format!("nesting deeper than {MAX_NESTING} is not supported"))
            );
        }
        self.depth += 1;
        let result = deeper(|| read(self));
        self.depth -= 1;
        result
    }

    /// The datum that must follow the mark which began at `start`.
    fn datum_after(&mut self, start: usize) -> Result<Syntax> {
        let mark = &self.text[start..self.position];
        self.nested(start, |this| match this.skip_blanks()? {
            None | Some(')' | ']') => {
                Err(this.error_at(start, format!("nothing follows this `{mark}`")))
            }
            Some(_) => this.datum(),
        })
    }

    fn datum(&mut self) -> Result<Syntax> {
        const QUOTES: [(&str, &str); 4] =
            [("'", "quote"), ("`", "quasiquote"), (",@", "unquote-splicing"), (",", "unquote")];
        let start = self.position;
        if let Some((_, name)) = QUOTES.iter().find(|(mark, _)| self.eat(mark)) {
            let name = Syntax::new(atom::symbol(name), self.span_from(start));
            let quoted = self.datum_after(start)?;
            return Ok(Syntax::list(vec![name, quoted], None, self.span_from(start)));
        }
        // `syntax-case` has these. Reading them lets the error name the form that they are in.
        if let Some(mark) = ["#'", "#`", "#,@", "#,"].into_iter().find(|mark| self.eat(mark)) {
            let name = Syntax::new(atom::symbol(mark), self.span_from(start));
            return Ok(Syntax::list(
                vec![name, self.datum_after(start)?],
                None,
                self.span_from(start),
            ));
        }
        if self.rest().starts_with("#(") {
            return Err(self.error_at(start, "vectors are not supported; use a list"));
        }
        let form = match self.next_char() {
            Some('(') => return self.nested(start, |this| this.list(start, ')')),
            Some('[') => return self.nested(start, |this| this.list(start, ']')),
            Some(c @ (')' | ']')) => {
                return Err(self.error_at(start, format!("this `{c}` closes nothing")));
            }
            Some('{' | '}') => return Err(self.error_at(start, "curly brackets are not supported")),
            Some('"') => Form::Literal(self.quoted_text(start, '"')?.into()),
            Some('|') => atom::symbol(&self.quoted_text(start, '|')?),
            first => self.atom(start, first)?,
        };
        Ok(Syntax::new(form, self.span_from(start)))
    }

    fn atom(&mut self, start: usize, first: Option<char>) -> Result<Form> {
        if first == Some('#') && self.eat("\\") {
            self.next_char();
        }
        self.skip_while(|c| !is_delimiter(c));
        self.check_characters(start, self.text[start..].starts_with("#\\"))?;
        match &self.text[start..self.position] {
            "." => Err("a dot belongs before the last element of a list".to_owned()),
            text => atom::parse(text),
        }
        .map_err(|message| Error::new(message).at(&self.span_from(start)))
    }

    fn list(&mut self, start: usize, closing: char) -> Result<Syntax> {
        let (mut items, mut tail) = (Vec::new(), None);
        loop {
            let next = self.skip_blanks()?;
            let here = self.position;
            match next {
                None => return Err(self.unfinished(start, "this bracket is never closed")),
                Some(c) if c == closing => break self.position += 1,
                Some(c @ (')' | ']')) => {
                    let (line, column) = self.span_from(start).line_and_column();
                    let message = format!(
                        "expected `{closing}` for the bracket at {line}:{column}, but found `{c}`"
                    );
                    return Err(self.error_at(here, message));
                }
                Some(_) if tail.is_some() => {
                    return Err(self.error_at(here, "only one datum may follow a dot"));
                }
                Some('.') if !items.is_empty() && self.rest()[1..].starts_with(is_delimiter) => {
                    self.position += 1;
                    tail = Some(self.datum_after(here)?);
                }
                Some(_) => items.push(self.datum()?),
            }
        }
        Ok(Syntax::list(items, tail, self.span_from(start)))
    }

    fn quoted_text(&mut self, start: usize, quote: char) -> Result<String> {
        let mut text = String::new();
        loop {
            match self.next_char() {
                None => {
                    return Err(self.unfinished(start, format!("this `{quote}` is never closed")));
                }
                Some(c) if c == quote => return self.check_characters(start, true).map(|()| text),
                Some('\\') => text.extend(self.escape()?),
                Some(c) => text.push(c),
            }
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Option<char>> {
        let start = self.position - 1;
        let escaped = match self.next_char() {
            None => return Ok(None),
            Some('\n') => {
                self.skip_while(|c| c == ' ' || c == '\t');
                return Ok(None);
            }
            Some('x') => {
                self.skip_while(|c| c.is_ascii_hexdigit());
                atom::from_hex(&self.text[start + 2..self.position]).filter(|_| self.eat(";"))
            }
            Some('a') => Some('\x07'),
            Some('b') => Some('\x08'),
            Some('f') => Some('\x0c'),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some(c) => "\"\\|".contains(c).then_some(c),
        };
        escaped.map(Some).ok_or_else(|| self.error_at(start, "this escape means nothing"))
    }
}
