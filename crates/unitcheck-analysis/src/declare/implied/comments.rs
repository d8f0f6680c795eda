//! The comment that ends the line of a binding or parameter, and what Sphinx reads above and below one.

use ruff_python_ast::Operator;
use ruff_source_file::UniversalNewlines;
use ruff_text_size::{TextRange, TextSize};
use unitcheck_units::{Base, Unit, known};

use super::docstrings::Stated;
use super::{Reading, WORDS, names, prose};
use crate::syntax::{ExprId, ExprKind, Tree, with_stack};
use crate::value::numbers::{error, tolerances};

/// No conversion is written with more.
const MOST_NUMBERS: usize = 6;

/// The unit in the comment that follows the code at `range`, with nothing but a comma between them.
pub fn after(text: &str, range: TextRange) -> Option<Stated> {
    let rest = &text[range.end().to_usize()..];
    let comment = rest
        .trim_start_matches([' ', '\t', ','])
        .strip_prefix('#')?;
    let comment = comment.trim_start_matches([':', ' ']);
    let start = text.len() - comment.len();
    let comment = comment.split(['#', '\n', '\r']).next()?.trim_end();
    let mut next_lines = lines(&text[start..]).skip(1).take(2);
    let is_minimum = comment == "min" && next_lines.any(|line| line.ends_with("# max"));
    let reading = prose::of_comment(comment).filter(|_| !is_minimum)?;

    // `t = raw / 1000  # raw is in ms` speaks of another value.
    let value = text[range].split_once('=').map_or("", |(_, value)| value);
    let is_operand = |word: &str| {
        word.len() > 1
            && word != "in"
            && prose::words(value)
                .any(|name| name == word || word.contains('_') && name.ends_with(word))
    };
    let is_own = !comment.contains(' ') || !prose::words(comment).any(is_operand);
    is_own.then(|| {
        (
            reading,
            TextRange::at(TextSize::new(start as u32), TextSize::of(comment)),
        )
    })
}

/// Whether the comment on the line of `offset` names a variant of a unit, such as the imperial gallon.
pub fn names_variant(text: &str, offset: TextSize) -> bool {
    let line = lines(&text[offset.to_usize()..]).next().unwrap_or_default();
    let comment = line.split_once('#').map_or("", |(_, comment)| comment);
    prose::words(&comment.to_lowercase()).any(|word| WORDS.lists("variants", word))
}

/// The unit in the `#:` comment above the binding that begins at `start`.
pub fn above(text: &str, start: TextSize) -> Option<Stated> {
    let before = begins_line(text, start).then(|| &text[..start.to_usize()])?;
    let before = before.trim_end_matches([' ', '\t']);
    let earlier = lines(before).rev().map(str::trim);
    let mut lines = Vec::from_iter(earlier.map_while(|line| line.strip_prefix("#:")));
    let nearest = TextSize::of(*lines.first()?);
    lines.reverse();
    let reading = prose::of_comment(&lines.join(" "))?;
    let end = TextSize::of(before.trim_end());
    Some((reading, TextRange::new(end - nearest, end)))
}

/// The unit in the docstring on the line below the binding that ends at `end`.
pub fn below(text: &str, end: TextSize) -> Option<Stated> {
    let rest = text[end.to_usize()..].trim_start_matches([' ', '\t']);
    let next = (["\r\n", "\n", "\r"].iter()).find_map(|line_end| rest.strip_prefix(line_end))?;
    let next = next.trim_start_matches([' ', '\t', 'r']);
    let quotes = ["\"\"\"", "'''"]
        .into_iter()
        .find(|quotes| next.starts_with(quotes))?;
    let (words, _) = next[quotes.len()..].split_once(quotes)?;
    let reading = prose::stated(words.trim())?;
    let start = TextSize::of(text) - TextSize::of(next) + TextSize::of(quotes);
    let first_line = lines(words.trim()).next()?;
    let indent = TextSize::of(words) - TextSize::of(words.trim_start());
    Some((
        reading,
        TextRange::at(start + indent, TextSize::of(first_line)),
    ))
}

fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.universal_newlines().map(|line| line.as_str())
}

/// Whether nothing but white space stands before `offset` on its line.
pub fn begins_line(text: &str, offset: TextSize) -> bool {
    let before = text[..offset.to_usize()].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// Whether `value` converts from the unit of its comment, as in `5 * 60  # minutes`.
pub fn converts_from(
    tree: &Tree,
    value: ExprId,
    comment: Reading,
    number: &dyn Fn(ExprId) -> Option<f64>,
) -> bool {
    let takes_it = |part: ExprId| {
        let is_called = matches!(tree[part].kind, ExprKind::Call(..));
        let name = tree
            .last_name(part)
            .filter(|name| is_called || !names::is_only_unit(name));
        let source = name.and_then(names::converted_by);
        source.is_some_and(|source| source.agrees_with(comment))
    };
    let is_product = |part: ExprId| {
        matches!(
            tree[part].kind,
            ExprKind::Binary(_, Operator::Mult | Operator::Div | Operator::FloorDiv, _)
        )
    };
    let scales_it = |part: ExprId| {
        let mut products = vec![1.0];
        if is_product(part) {
            multiply_out(tree, part, 1, number, &mut products);
        }
        let leads_away = |&factor: &f64| comment.units().any(|unit| leads_away(unit, factor));
        products[1..].iter().any(leads_away)
    };
    // `round(seconds, 3)  # milliseconds` tells how exact it is.
    let is_rounded = matches!(tree[value].kind, ExprKind::Call(_, given) if tree[given].len() == 2)
        && tree.last_name(value) == Some("round")
        && !tree.contains(value, is_product);
    is_rounded || tree.contains(value, |part| takes_it(part) || scales_it(part))
}

/// Adds the product of each choice among the first numbers of a chain of `*` and `/`.
fn multiply_out(
    tree: &Tree,
    mut expr: ExprId,
    power: i32,
    number: &dyn Fn(ExprId) -> Option<f64>,
    products: &mut Vec<f64>,
) {
    for _ in 0..MOST_NUMBERS {
        let ExprKind::Binary(left, operator, right) = tree[expr].kind else {
            break;
        };
        let sign = match operator {
            Operator::Mult => power,
            Operator::Div | Operator::FloorDiv => -power,
            _ => return,
        };
        with_stack(|| multiply_out(tree, right, sign, number, products));
        expr = left;
    }
    let pi = (tree.last_name(expr) == Some("pi")).then_some(std::f64::consts::PI);
    if let Some(factor) = pi.or_else(|| number(expr))
        && products.len() < 1 << MOST_NUMBERS
    {
        let more: Vec<f64> = products
            .iter()
            .map(|one| one * factor.powi(power))
            .collect();
        products.extend(more);
    }
}

/// `* 1000` beside "ms" is more likely to give milliseconds than microseconds, but `/ 1000` to give seconds.
/// Only times have so usual a unit: beside "mm" it gives micrometres as often.
fn leads_away(unit: Unit, factor: f64) -> bool {
    let is_near = |size: f64| error(factor, size) <= tolerances::ROUNDED;
    let is_usual = |peer: Unit| peer == known("s") || !peer.dimension().is(Base::Time);
    let may_lead_here = unit.peers().iter().any(|&(_, size)| is_near(size.recip()));
    let mut goals = unit.peers().iter().filter(|&&(_, size)| is_near(size));
    goals.any(|&(goal, _)| !may_lead_here || is_usual(goal))
}
