use unitcheck_analysis::{Edit, SourceKind, TextRange, TextSize};
use unitcheck_project::{Document, LineIndex, Place, ReadError};

const NOTEBOOK: &str = r##"{"cells": [
 {"cell_type": "markdown", "source": ["# Title"]},
 {"cell_type": "code", "source": "%pip install x\na = 1", "outputs": [1.50, "\u00e9"]},
 {"cell_type": "code", "source": ["b = 2\n", "c = \"\u00e9\ud83d\ude00é\", h\n", "d = 4"]}
], "metadata": {"kernelspec": {"language": "python"}}}"##;

fn open(json: &str) -> Result<Document, ReadError> {
    Document::decode(json.into(), SourceKind::Notebook)
}

fn range_of(document: &Document, part: &str) -> TextRange {
    let start = document.source().text.find(part).unwrap();
    TextRange::at(TextSize::new(start as u32), TextSize::of(part))
}

#[test]
fn places_count_within_cells() {
    let document = open(NOTEBOOK).unwrap();
    let lines = LineIndex::new(document.typed_text().clone());
    let place = document.place(&lines, range_of(&document, "h\n").start());
    assert_eq!(
        place,
        Place {
            cell: Some(3),
            line: 2,
            column: 12
        }
    );
    assert!(!document.source().text.contains("pip") && document.typed_text().contains("pip"));
}

#[test]
fn an_edit_changes_nothing_else_in_the_json() {
    let document = open(NOTEBOOK).unwrap();
    for (part, text, before, after) in [
        ("h", "h * \"2\"", ", h\\n", r#", h * \"2\"\n"#),
        ("d = 4", "d = 5", "d = 4", "d = 5"),
        ("a = 1", "a = 2", "a = 1", "a = 2"),
        ("2\nc", "3\ne", r#"2\n", "c"#, r"3\ne"),
    ] {
        let edit = Edit {
            range: range_of(&document, part),
            text: text.into(),
        };
        let edited = String::from_utf8(document.edited(&[edit]).unwrap()).unwrap();
        assert_eq!(edited, NOTEBOOK.replace(before, after));
    }
}

#[test]
fn another_language_has_no_source() {
    assert_eq!(
        &*open(&NOTEBOOK.replace("python", "julia"))
            .unwrap()
            .source()
            .text,
        ""
    );
}

#[test]
fn damage_is_named() {
    for (json, line, cause) in [
        (&NOTEBOOK[..70], 3, "invalid JSON"),
        ("[]", 1, "not a JSON object"),
        ("{}", 1, "no list of `cells`"),
        (
            "{\"cells\": [\n{\"cell_type\": \"code\", \"source\": [1]}]}",
            2,
            "cell 1 has a `source` that is not text",
        ),
        (
            r#"{"cells": [{"cell_type": null}]}"#,
            1,
            "has no `cell_type`",
        ),
        (r#"{"worksheets": []}"#, 1, "format 3"),
    ] {
        let error = open(json).err().unwrap();
        assert!(
            error.line == line && error.message.contains(cause),
            "{error:?}"
        );
    }
}
