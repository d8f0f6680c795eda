// The grammar of `.sipy`: the editor's own for Python, with unit literals laid over it.
// It follows `scanner.rs` and `shape.rs` in crates/unitcheck-analysis/src/sipy.

const pattern = String.raw;

const keywords = `False None True and as assert async await break class continue def del elif else
  except finally for from global if import in is lambda nonlocal not or pass raise return try while
  with yield`.split(/\s+/);
const letter = pattern`(?:[A-Za-z_$]|[^\x00-\x7F\s])`;
const letterOrDigit = `(?:${letter}|[0-9])`;
const keyword = `(?:${keywords.join("|")})(?!${letterOrDigit})`;

// Atomic, so that `1e3` and `2j` are not taken apart into a number and a unit.
const digits = "[0-9][0-9_]*";
const withRadix = "0[xX][0-9a-fA-F_]+|0[oObB][0-9_]+";
const mantissa = pattern`(?:${digits}(?:\.(?:${digits})?)?|\.${digits})`;
const imaginary = `[jJ](?=${keyword}|(?!${letterOrDigit}))`;
const number = `(?>${withRadix}|${mantissa}(?:[eE][+-]?${digits})?(?:${imaginary})?)`;

const decimal = pattern`(?>-?[0-9]+(?:\.[0-9]+)?)(?!${letter})`;
const exponent = pattern`(?:(?:\^|\*\*)(?:${decimal}|\(${decimal}(?:/${decimal})?\)))?+`;
const power = `(?!${keyword})${letter}${letterOrDigit}*+(?!["'])${exponent}`;
const bracket = pattern`\(${power}(?:[*/]${power})*\)${exponent}`;
// A later name that is called, indexed or has an attribute is Python's.
const product = pattern`${power}(?:[*/](?:${power}|${bracket})(?![(\[.]))*+`;
const percent = pattern`%(?=[ \t]*(?:$|==|[#)\]},;:*/<>!]))`;

const gap = pattern`[ \t\x{a0}\x{2009}\x{202f}]*`;
const literal = `(?<!${letterOrDigit}|[.}])(${number})${gap}(${product}|${percent})`;
const captures = {
  1: { name: "constant.numeric.sipy" },
  2: { name: "support.type.unit.sipy" },
};

export const grammar = {
  scopeName: "source.sipy",
  patterns: [{ include: "source.python" }],
  // Injections reach into the brackets and calls that Python's rules have opened.
  injections: {
    "L:source.sipy - string - comment - meta.fstring": { patterns: [{ match: literal, captures }] },
    // The text of an f-string has the same scope as its fields, but only a field ends in a brace.
    "L:meta.fstring - string - comment": {
      patterns: [{ match: `${literal}(?=[^{}"']*}(?!}))`, captures }],
    },
  },
};
