//! How an array literal opens: its name, its factor and the calls around it.
//!
//! Only calls that are known to keep their argument's values are looked through: `np.array(…)`
//! is, `np.log(…)` is not.

use super::number::{parse_any, whole};
use super::{cell, console};

/// Calls whose arguments are the elements.
const JOINERS: &[&str] = &["c", "rbind", "cbind", "list", "List"];

/// Calls that hold an array or a number as their first argument, and then settings.
const WRAPPERS: &str = "array asarray matrix structure mat tensor constant counter dict single \
    double float float16 float32 float64 longdouble int int8 int16 int32 int64 uint8 uint16 \
    uint32 uint64 decimal str_ vec! array!";

/// Where a literal starts on `line`, and the factor in front of it.
pub fn find_start(line: &str) -> Option<(f64, &str)> {
    let after = |sign| Some(line.split_once(sign)?.1.trim_start());
    let named = line.starts_with(char::is_alphabetic);
    let tensorflow = after("numpy=").filter(|_| line.starts_with("<tf."));
    let assigned = ["=", "<-", ":"].map(|sign| after(sign).filter(|_| named));
    let starts = [Some(line), tensorflow]
        .into_iter()
        .chain(assigned)
        .flatten();
    let mut scaled = starts.map(|text| {
        let (factor, rest) = text.split_once('*').unwrap_or_default();
        match parse_any(factor.trim().trim_matches(['(', ')'])) {
            Some(factor) => (factor.value, rest.trim_start()),
            None => (1.0, text),
        }
    });
    scaled.find(|(_, text)| opens(text) && console::r_mark(text).is_none())
}

/// Whether `text` starts like an array, and not like a heading such as `p(x)` or `[ms]`.
fn opens(text: &str) -> bool {
    let Some(at) = text.find(['[', '(', '{']) else {
        return false;
    };
    let (name, inside) = (&text[..at], text[at + 1..].trim_start());
    let first = inside
        .split([' ', ',', ';', ']', ')', '('])
        .next()
        .unwrap_or(inside);
    let is_word = first.starts_with(char::is_alphabetic) && cell::kind(first) == cell::Kind::Word;
    let is_heading = is_word && !inside.contains(|c: char| c.is_ascii_digit());
    let is_index = || {
        inside
            .split_once(')')
            .is_some_and(|(i, rest)| whole(i).is_some() && !rest.is_empty())
    };
    match name {
        "" => text.starts_with('{') || !is_heading && !is_index(),
        _ if is_known_call(name) => !is_heading && !is_index(),
        _ => inside.starts_with('[') && !name.contains([' ', '=', ':', ',']),
    }
}

pub fn is_known_call(name: &str) -> bool {
    JOINERS.contains(&name) || is_wrapper(name)
}

pub fn is_wrapper(name: &str) -> bool {
    cell::is_named(name.rsplit('.').next().unwrap_or(name), WRAPPERS) && !name.contains(' ')
}
