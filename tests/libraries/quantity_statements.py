"""The statements that programs on quantities are made of, as templates.

A capital hole is an array, and the others are scalars unless said otherwise.

    {a} {A} {q}     the subject; {q} is of either shape
    {name} {NAME}   the subject, held by a name; {name} is of either shape
    {b} {B} {p}     a partner that mostly fits the subject; {p} is of either shape
    {like}          a partner that is never a bare number
    {x} {X}         any quantity
    {pure} {angle}  mostly what they say
    {unit}          a unit that mostly fits the subject, as an object or a string
    {n} {N}         bare numbers
    {order} {shift} an ordering, and `<<`
    {v}             a new name
    <one|other>     one of these
"""

MAKING = ["{v} = {q}"]
SUMS = [
    *["{v} = {q} <+|-> {p}"] * 4,
    *["{v} = {p} <+|-> {q}"] * 2,
    "{v} = {q} + {p} - {b}",
    "{v} = {q} <%|//> {p}",
    "{v} = {p} <%|//> {q}",
    "{v} = divmod({a}, {b})[<0|1>]",
    "{v} = sum([{a}, {b}])",
    "{v} = sum({A})",
    "{v} = np.<add|subtract>({q}, {p})",
    "{v} = 0\nfor item in {A}:\n    {v} = {v} + item",
]
PRODUCTS = [
    *["{v} = {q} <*|/> {x}"] * 3,
    "{v} = {q} / {p}",
    "{v} = {q} * {x} / {x}",
    "{v} = {q} <*|/> <{n}|{N}>",
    "{v} = <{n}|{N}> <*|/> {q}",
    "{v} = {q} ** <2|3|-1|0.5|1|0>",
    "{v} = np.<multiply|divide>({q}, {x})",
    "{v} = np.<sqrt|square|reciprocal>({q})",
    "{v} = np.sqrt({q} * {p})",
    "{v} = np.power({q}, 2)",
    "{v} = np.dot({A}, {X})",
]
COMPARISONS = [
    *["{v} = {q} {order} {p}"] * 3,
    "{v} = {p} {order} {q}",
    "{v} = {q} <==|!=> {p}",
    "{v} = {q} <==|!=> {x}",
    "{v} = np.<isclose|allclose|less|greater_equal|equal>({q}, {p})",
]
# The unit of these results may depend on the numbers.
JOINS = [
    "{v} = <min|max>({a}, {b})",
    "{v} = <min|max>([{b}, {a}])",
    "{v} = np.<hypot|maximum|minimum>({q}, {p})",
    "{v} = np.<hypot|maximum|minimum>({p}, {q})",
    "{v} = np.where([True, False, True], {A}, {p})",
    "{v} = np.clip({A}, {b}, {b})",
    "{v} = np.concatenate([{A}, {B}])[::2]",
    "{v} = np.interp({b}, {A}, {X})",
    "{v} = np.linspace({a}, {b}, 3)",
    "{v} = np.linspace({b}, {a}, 3)",
]
KEEPING = [
    "{v} = <-|+>{q}",
    "{v} = <abs|np.abs|np.floor|np.round>({q})",
    "{v} = round({a}<|, 1>)",
    "{v} = np.<sum|mean|median|std|var|max|min|cumsum>({A})",
    "{v} = {A}.<sum|mean|std|max|copy>()",
    "{v} = np.diff({A})[0]",
    "{v} = {A}[<0|-1|::-1>]",
    "for item in {A}:\n    {v} = item",
]
OF_PURE_NUMBERS = [
    "{v} = <float|int>({pure})",
    "{v} = math.<exp|log|sqrt|floor|fabs|isnan>({pure})",
    "{v} = math.<sin|cos>(<{pure}|{angle}>)",
    "{v} = np.<exp|log|log10|log1p>({pure})",
    "{v} = np.<exp|log>({q} / {p})",
    "{v} = np.<sin|cos|tan|tanh>({angle})",
    "{v} = np.<radians|degrees>({angle})",
    "{v} = np.<arctan|arcsin>({pure})",
    "{v} = np.arctan2({q}, {p})",
    "{v} = {n} ** {pure}",
]
UPDATES = [
    *["{name} <+=|-=> {b}"] * 2,
    "{NAME} <+=|-=> {B}",
    "{name} %= {b}",
    "{NAME}[<0|1:>] = {b}",
    "{NAME}[:] = {B}",
    "{NAME}[1] += {b}",
]
# No block holds these: the checker cannot know how often a block runs.
NEW_DIMENSIONS = [
    "{name} <*=|/=> <{x}|{n}>",
    "{name} **= 2",
    "{name} = {name} <*|/> {x}",
    "{name} = {x}",
]
CONDITIONS = [
    "if ready:\n    {v} = {name}\nelse:\n    {v} = -{name}",
    "{v} = {a}\nif {v} {order} {b}:\n    {v} = -{v}",
]
BLOCKS = ["if ready:", "for _ in range(2):", "with np.errstate(all='ignore'):"]

PINT_CONVERSIONS = [
    *["{v} = {q}.to({unit})"] * 3,
    "{v} = {q}.m_as({unit})",
    "{v} = ({q} <*|/> {p}).to({unit})",
    "{v} = {q}.to({like}.units)",
    "{v} = Q_({q}, {unit})",
    "{v} = {q}.<to_base_units|to_base_units|to_root_units|to_reduced_units>()",
    "{name}.ito({unit})",
    "{name}.ito_base_units()",
]
ASTROPY_CONVERSIONS = [
    *["{v} = {q}.to({unit})"] * 3,
    "{v} = {q}.to_value({unit})",
    "{v} = ({q} <*|/> {p}).to({unit})",
    "{v} = {q}.to({like}.unit)",
    "{v} = u.Quantity({q}, {unit})",
    "{v} = {q} {shift} {unit}",
    "{v} = {q}.<si|cgs|decompose()>",
    "{name} {shift}= {unit}",
]

# A function {f} and its call. A function names one unit, also as {object}, {text} or {dimension}.
PINT_CALLS = [
    ("@ureg.check({dimension})\ndef {f}(x):\n    pass", "{f}({p})"),
    ("@ureg.check(None, {dimension})\ndef {f}(x, y):\n    pass", "{f}({x}, y={p})"),
    ("@ureg.wraps({unit}, {unit})\ndef {f}(x):\n    return x", "{v} = {f}({p})"),
    ("@ureg.wraps({text}, (None, {text}))\ndef {f}(x, y):\n    return y", "{v} = {f}({n}, {p})"),
    ("@ureg.wraps({text}, [{text}], strict=False)\ndef {f}(x):\n    return x", "{v} = {f}({p})"),
]
ASTROPY_CALLS = [
    ("@u.quantity_input(x={unit})\ndef {f}(x):\n    pass", "{f}({p})"),
    ("@u.quantity_input\ndef {f}(x, y: {unit}):\n    pass", "{f}({x}, y={p})"),
    ("@u.quantity_input\ndef {f}(x: u.Quantity[{object}]):\n    pass", "{f}({p})"),
    ("@u.quantity_input\ndef {f}(x: {unit}) -> {object}:\n    return x", "{v} = {f}({p})"),
]
