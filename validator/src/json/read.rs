//! Reads JSON values, one after another.

use std::str::FromStr;

/// Far deeper than anything that this crate writes.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Json {
    Null,
    Bool(bool),
    /// As written, since ids need all of 64 bits.
    Number(String),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    /// Null, if this has no such key.
    pub fn get(&self, key: &str) -> &Json {
        let Json::Object(members) = self else { return &Json::Null };
        members.iter().find(|it| it.0 == key).map_or(&Json::Null, |it| &it.1)
    }

    pub fn is_true(&self) -> bool {
        *self == Json::Bool(true)
    }

    pub fn number<T: FromStr>(&self) -> Option<T> {
        if let Json::Number(digits) = self { digits.parse().ok() } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let Json::Text(text) = self { Some(text) } else { None }
    }

    pub fn string(&self) -> Option<String> {
        self.text().map(str::to_owned)
    }

    pub fn items(&self) -> &[Json] {
        if let Json::List(items) = self { items } else { &[] }
    }

    pub fn strings(&self) -> Vec<String> {
        self.items().iter().filter_map(Json::string).collect()
    }
}

pub(crate) struct Reader<'a> {
    whole: &'a str,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Reader { whole: text, rest: text.trim_start_matches('\u{feff}') }
    }

    pub fn is_done(&self) -> bool {
        self.rest.trim_start().is_empty()
    }

    /// The next value. The error says where the text stops being JSON.
    pub fn value(&mut self) -> Result<Json, String> {
        self.nested(0).ok_or_else(|| {
            let before = &self.whole[..self.whole.len() - self.rest.len()];
            let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
            format!("it is not JSON at line {}, column {column}", before.matches('\n').count() + 1)
        })
    }

    fn nested(&mut self, depth: usize) -> Option<Json> {
        if depth > MAX_DEPTH {
            None
        } else if self.takes("{") {
            let member = |this: &mut Self| {
                let key = this.takes("\"").then(|| this.string())??;
                Some((key, this.takes(":").then(|| this.nested(depth + 1))??))
            };
            self.sequence("}", member).map(Json::Object)
        } else if self.takes("[") {
            self.sequence("]", |this| this.nested(depth + 1)).map(Json::List)
        } else if self.takes("\"") {
            self.string().map(Json::Text)
        } else if self.takes("null") {
            Some(Json::Null)
        } else if self.takes("true") {
            Some(Json::Bool(true))
        } else if self.takes("false") {
            Some(Json::Bool(false))
        } else {
            let end = self.rest.find(|c| !matches!(c, '0'..='9' | '-' | '+' | '.' | 'e' | 'E'));
            let (number, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            number.parse::<f64>().ok()?;
            self.rest = rest;
            Some(Json::Number(number.to_owned()))
        }
    }

    fn sequence<T>(&mut self, end: &str, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.takes(end) {
            (items.is_empty() || self.takes(",")).then_some(())?;
            items.push(item(self)?);
        }
        Some(items)
    }

    /// What follows an opening quote.
    fn string(&mut self) -> Option<String> {
        let mut text = String::new();
        loop {
            let (plain, rest) = self.rest.split_at(self.rest.find(['"', '\\'])?);
            text.push_str(plain);
            self.rest = rest;
            if self.takes("\"") {
                return Some(text);
            }
            // A character beyond the basic plane is two of these in a row.
            let mut units = Vec::new();
            while let Some(rest) = self.rest.strip_prefix("\\u") {
                units.push(u16::from_str_radix(rest.get(..4)?, 16).ok()?);
                self.rest = &rest[4..];
            }
            text.push_str(&String::from_utf16_lossy(&units));
            if units.is_empty() {
                let which = "\"\\/bfnrt".find(self.rest.get(1..2)?)?;
                text.push(b"\"\\/\x08\x0c\n\r\t"[which].into());
                self.rest = &self.rest[2..];
            }
        }
    }

    fn takes(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(token).inspect(|rest| self.rest = rest).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str =
        r#"{"a": [18446744073709551615, -1.5e3, null, true, {}], "b\n": " \ud83d\udd29\"é\/"}"#;

    #[test]
    fn every_kind_of_value_is_read() {
        let value = Reader::new(SAMPLE).value().unwrap();
        let items = value.get("a").items();
        assert_eq!((items[0].number(), items[1].number()), (Some(u64::MAX), Some(-1500.0)));
        assert_eq!(items[2..], [Json::Null, Json::Bool(true), Json::Object(Vec::new())]);
        assert_eq!(value.get("b\n").text(), Some(" 🔩\"é/"));
    }

    #[test]
    fn text_that_is_cut_or_too_deep_is_an_error_with_its_place() {
        for (end, _) in SAMPLE.char_indices() {
            assert!(Reader::new(&SAMPLE[..end]).value().is_err(), "{end}");
        }
        assert!(Reader::new(&"[".repeat(100_000)).value().is_err());
        let error = Reader::new("[1,\n 2 3]").value().unwrap_err();
        assert_eq!(error, "it is not JSON at line 2, column 4");
    }
}
