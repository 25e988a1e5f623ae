"""Generates MASM's equates, structures, records and data."""
from masm_scope import SIZES, Scope, Variable, constant, expression, literal

DIRECTIVES = {"byte": "db", "word": "dw", "dword": "dd"}


def equate(scope: Scope) -> list[str]:
    name = scope.name("k")
    lines = [f"{name} {scope.pick('equ', '=')} (({expression(scope)}) and 0FFFFh) - 100"]
    if "=" in lines[0] and scope.chance(50):
        lines += [f"{name} = {name} {scope.pick('+', '-', 'xor')} {literal(scope, 99)}"]
    scope.constants.append(name)
    return lines


def reassignment(scope: Scope) -> list[str]:
    """What was defined from a variable keeps the value that it had then."""
    name, copy, holder = scope.name("k"), scope.name("k"), scope.name("s")
    return [f"{name} = {literal(scope, 99)}", f"{copy} {scope.pick('equ', '=')} {name} + 1",
            f"{holder} struct", f"db {name} + 2, {name} mod 3 + 1 dup (5)", f"{holder} ends",
            f"{name} = {name} + 7", f"db {name}, {copy}", f"{holder} <>"]


def string(scope: Scope, length: int) -> str:
    quote = scope.pick("'", '"')
    return quote + "".join(scope.pick(*"abcXYZ ,;", quote * 2) for _ in range(length)) + quote


def bracketed(scope: Scope, items: list[str]) -> str:
    return scope.pick("<%s>", "{%s}") % ", ".join(items)


def element(scope: Scope, type_name: str) -> str:
    """One value of the type. A structure's or record's may leave fields at their defaults."""
    if type_name in scope.records:
        values = [scope.maybe(literal(scope, 2**width - 1), 70)
                  for _, width in scope.records[type_name]]
    elif type_name in scope.structures:
        fields = scope.structures[type_name][:1 if type_name in scope.unions else None]
        values = [scope.maybe(override(scope, one), 70) for one in fields]
    else:
        return "?" if scope.chance(10) else constant(scope, SIZES[type_name])
    return bracketed(scope, values[:scope.between(0, len(values) + 1)])


def override(scope: Scope, field: Variable) -> str:
    """Never part of an array or of a nested list: JWasm and ML fill the rest differently."""
    if field.keeps_default:
        return ""
    if field.is_string:
        return string(scope, scope.between(1, field.count))
    if field.count:
        return bracketed(scope, [element(scope, field.type) for _ in range(field.count)])
    return element(scope, field.type)


def definition(scope: Scope, stem: str) -> tuple[Variable, str]:
    """A line that serves as a variable or as a field."""
    type_name = scope.pick(*SIZES, *scope.structures, *scope.structures, *scope.records)
    variable = Variable(scope.name(stem), type_name, scope.pick(0, 0, 0, 2, 3))
    if scope.chance(15):
        variable = Variable(variable.name, "byte", scope.between(2, 6), is_string=True)
        values = string(scope, variable.count)
    elif variable.count and scope.chance(50):
        values = f"{variable.count} dup ({element(scope, type_name)})"
    else:
        values = ", ".join(element(scope, type_name) for _ in range(variable.count or 1))
    variable.keeps_default = variable.type not in SIZES and values not in ("<>", "{}")
    directive = scope.pick(variable.type, DIRECTIVES.get(variable.type, variable.type))
    return variable, f"{variable.name} {directive} {values}"


def structure(scope: Scope) -> list[str]:
    name, keyword = scope.name("s"), scope.pick("struct", "struct", "struc", "union")
    fields, lines = zip(*scope.several(lambda: definition(scope, "f"), 1, 4))
    scope.structures[name] = list(fields)
    if keyword == "union":
        scope.unions.add(name)
    return [f"{name} {keyword} {scope.pick('', '', 1, 2, 4)}", *lines, f"{name} ends"]


def nested_structure(scope: Scope) -> list[str]:
    """One with inner blocks, named or not. It is asked about once, and then forgotten."""
    name, paths = scope.name("s"), []
    lines = [f"{name} struct {scope.pick('', 2, 4)}"]
    for _ in range(scope.between(1, 3)):
        inner = scope.maybe(scope.name("f"))
        fields, body = zip(*scope.several(lambda: definition(scope, "f"), 1, 2))
        if scope.chance(60):
            lines += [f"{scope.pick('struct', 'union')} {inner}", *body, "ends"]
        else:
            lines, inner = [*lines, *body], ""
        paths += [".".join(filter(None, (name, inner, one.name))) for one in fields]
    return [*lines, f"{name} ends", f"dw sizeof {name}, {', '.join(paths)}", f"{name} <>"]


def record(scope: Scope) -> list[str]:
    name = scope.name("r")
    fields = scope.several(lambda: (scope.name("b"), scope.between(1, 4)), 1, 4)
    scope.records[name] = fields
    return [f"{name} record " + ", ".join(
        f"{bits}:{width}" + scope.maybe(f" = {literal(scope, 2**width - 1)}")
        for bits, width in fields)]


def declaration(scope: Scope) -> list[str]:
    return scope.pick(equate, structure, structure, record)(scope)


def variable(scope: Scope) -> list[str]:
    defined, line = definition(scope, "v")
    if scope.chance(8):
        defined = Variable(defined.name, scope.pick(*SIZES))
        line = f"{defined.name} label {defined.type}"
    scope.variables.append(defined)
    return [line, scope.maybe(f"public {defined.name}", 10)]


def real(scope: Scope) -> str:
    sign = scope.maybe("-")
    digits = f"{scope.between(0, 999)}.{scope.maybe(str(scope.between(0, 9999)))}"
    exponent = scope.maybe(f"e{scope.between(-20, 20)}")
    return sign + digits + (exponent if float(digits) else "")  # JWasm misreads 0.e-7


def address_data(scope: Scope) -> list[str]:
    target = scope.pick(*(one.name for one in scope.variables), *scope.labels)
    near, far = ("dw", "dd") if scope.bits == 16 else ("dd", "df")
    plus = scope.maybe(f" + {literal(scope, 200)}")
    choices = [f"{near} {target}{plus}", f"{near} offset {target}{plus}"]
    if not scope.is_flat:
        choices += [f"{far} {target}{plus}", f"dw seg {target}", f"dw {scope.pick(*scope.frames)}"]
    return [scope.pick(*choices)]


def distance(scope: Scope) -> list[str]:
    start, end = scope.name("d"), scope.name("d")
    return [f"{start} label byte", f"dw {end} - {start}, ($ - {start}) * 2", *filler(scope),
            f"{end} label word", f"db ({end} - {start}) mod 5 dup (7)"]


def filler(scope: Scope) -> list[str]:
    return [scope.one_of(
        lambda: f"dd {expression(scope)}, {expression(scope)}",
        lambda: f"dw ({expression(scope, 4)}) and 0FFFFh",
        lambda: f"db {scope.between(0, 3)} dup ({constant(scope, 1)}, 2 dup (?, 'xy')), 1",
        lambda: f"{scope.pick('dd', 'dq', 'dt', 'real4', 'real8', 'real10')} {real(scope)}",
        lambda: f"{scope.pick('df', 'dq')} {scope.maybe('-')}{literal(scope, 2**40)}",
        lambda: f"tbyte {literal(scope, 2**62)}",
        lambda: scope.pick("even", "align 2", f"org $ + {scope.between(0, 5)}"))]


def radix(scope: Scope) -> list[str]:
    numbers = scope.several(lambda: scope.pick("10", "11t", "101y", "17o", "1Fh", "7", "110"), 1, 4)
    return [f".radix {scope.pick(8, 10, 12, 16)}", f"dw {', '.join(numbers)}", ".radix 10"]


def data(scope: Scope) -> list[str]:
    return scope.pick(variable, variable, variable, filler, filler, address_data, distance, radix,
                      nested_structure, equate, reassignment)(scope)
