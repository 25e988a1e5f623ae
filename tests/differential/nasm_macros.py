"""Random uses of NASM's preprocessor. Each ends in data, so that a wrong expansion shows."""
from dataclasses import dataclass, field, replace
from typing import Callable

import nasm_values as values
from nasm_values import Dice

VARIABLES = ["va", "vb", "vc"]
PRELUDE = [*(f"%assign {name} {i + 1}" for i, name in enumerate(VARIABLES)),
           "%define text 'start'", "%define f1(x) x", "%define f2(x, y) x - y", "%define nothing",
           "%define va_digit 7"]
TOKENS = ("1", "ax", "AX", "word", "'a'", '"a"', "va", "text", "nothing", "-1", "1 + 2", "1+2",
          "[bx]", "1.5", "$", "other", "f1(3)", "", "(1)", "0x1")


@dataclass(frozen=True)
class Place:
    """What the lines at some depth of nesting may use."""

    dice: Dice
    depth: int = 0
    parameters: tuple[str, ...] = ()
    contexts: int = 0
    macros: list[tuple[str, int, int]] = field(default_factory=list)  # name, fewest, most

    def inner(self) -> "Place":
        return replace(self, depth=self.depth + 1)


def term(place: Place) -> str:
    dice = place.dice
    names = [*VARIABLES, *place.parameters, *place.parameters, "%[vb]", "v %+ c", "__BITS__"]
    names += dice.sample(("__LINE__", "($ - $$)", "1%[va_digit]", "nothing vb"), 1)
    names += [f"%{'$' * (level + 1)}n" for level in range(place.contexts)]
    first, second = dice.choice(names), dice.choice(names)
    return dice.choice((first, first, first, f"f1({first})", f"f2({first}, {second})",
                        f"f2 ( {{{first}}},({second}))", f"f1(f2({first}, 2))"))


def value(place: Place) -> str:
    return values.expression(place.dice, [term(place), term(place)], place.dice.randrange(3))


def block(place: Place) -> list[str]:
    makers = FLAT + (NESTING if place.depth < 3 else ())
    return [line for _ in range(place.dice.randint(1, 3))
            for line in place.dice.choice(makers)(place)] + data(place)


def data(place: Place) -> list[str]:
    return [f"dq {value(place)}"]


def single_line_macro(place: Place) -> list[str]:
    dice = place.dice
    name = dice.choice(VARIABLES)
    return dice.choice((
        [f"%assign {name} {value(place)}"],
        [f"%xdefine {name} ({value(place)})"],
        [f"%define {name} {values.expression(dice, [], 1)}"],
        [f"%undef {name}", f"%ifndef {name}", f"%assign {name} 9", "%endif"],
        [f"%define f1(p) {values.expression(dice, ['p', '(p)', 'va'], 1)}"],
        [f"%define f2(p,va) {values.expression(dice, ['p', 'va', 'vb'], 2)}"],
        [f"%{dice.word('idefine ixdefine iassign')} Mixed {value(place)}", "dq MIXED, mixed"],
        [f"%assign k {dice.randrange(3)}", f"%xdefine item%[k] {value(place)}", "dq item %+ k"],
        ["%define join(a,b) a %+ b", f"dq join(v, {dice.word('a b c')}), join(1, va_digit)"],
        ["%define many(a) a", "%define many(a,b) a*b", f"dq many({value(place)}), many(va, 3)"],
        ["%define list 1, va", f"%{dice.word('define xdefine')} longer list, {value(place)}",
         "%define list 2", "dq longer"],
        ["%idefine Who %?", "%define quote(x) 'x', x", "%defstr said WHO wHo", "db said, quote(1)"],
        [f"%define split {value(place)} \\", "  + 1 ; a comment", "dq split"],
        [f"%define op {dice.word('db dw times_2')}", "%define times_2 times 2 db", "op 1, 2"],
    ))


def string_function(place: Place) -> list[str]:
    dice = place.dice
    first, second = (dice.choice(("text", values.string(dice))) for _ in range(2))
    count = dice.maybe(f", {dice.randint(-4, 6)}", 0.7)
    return dice.choice((
        [f"%strlen va {first}", "db va"],
        [f"%substr text {first}{dice.word('_ ,')} {dice.randint(0, 7)}{count}", "db text, 0"],
        [f"%strcat joined {first}{dice.word('_ ,')} {second}", "db joined, 0"],
        [f"%defstr text {dice.choice(TOKENS)} {term(place)}", "db text, 0"],
        [f"%deftok vb '{dice.randrange(99)} + 1'", "dq vb * 2"],
    ))


def condition(place: Place) -> str:
    dice = place.dice
    first, second = (dice.choice(TOKENS + place.parameters * 3) for _ in range(2))
    test = dice.choice((
        f" {value(place)}", f" ({value(place)}) & 1", f"def {dice.word('va other f1 VA nothing')}",
        f"{dice.word('idn idni')} {first}, {dice.choice((first, second, first.upper()))}",
        f"{dice.word('id num str empty token')} {first}", f"ctx {dice.word('outer inner')}",
        f"macro m{dice.randrange(3)} {dice.word('_ 1 2 1-3 0-*')}"))
    return dice.maybe("n") + test


def conditional(place: Place) -> list[str]:
    lines = [f"%if{condition(place)}", *block(place.inner())]
    if place.dice.chance(0.3):
        lines += [f"%elif{condition(place)}", *data(place)]
    if place.dice.chance(0.5):
        lines += ["%else", *block(place.inner())]
    return lines + ["%endif"]


def repetition(place: Place) -> list[str]:
    dice = place.dice
    body = block(place.inner())
    if dice.chance(0.3):
        body += [f"%if{condition(place)}", "%exitrep", "%endif", "db 0xEE"]
    return [f"%rep ({value(place)}) & 3", *body, "%endrep"]


def context(place: Place) -> list[str]:
    dice = place.dice
    return [f"%push {dice.word('outer inner _')}",
            f"%assign %$n {value(replace(place, contexts=0))}", "%$top:",
            *block(replace(place.inner(), contexts=place.contexts + 1)),
            dice.maybe("%repl inner"), "jmp %$end", "dw $ - %$top", "%$end:", "%pop"]


def stack_frame(place: Place) -> list[str]:
    dice = place.dice
    first, second = dice.word("byte word dword qword"), dice.word("word dword tword")
    return ["%push", f"%stacksize {dice.word('flat large small')}", "%assign %$localsize 0",
            f"%{dice.word('arg local')} one:{first}, two:{second}", "lea ax, [one]",
            "lea ax, [two]", "dw %$localsize", "%pop"]


def text_macro(place: Place) -> list[str]:
    """Shows its arguments as strings, so that they can be any text."""
    dice = place.dice
    count = dice.choice(("0-*", "1-5", "2+", "1-2+ x, y", "0-4 a, {b, c}, d", "0-1+"))
    uses = ("%1", "%2", "<%1|%2>", "%0", "x%1", "%{1}0", "%1%2", "%3", "%[%1]", "%1 %+ %2", "%??")
    arguments = [dice.choice(("{}", "{}", " {} ", "{{{}}}", "{{{}, 2}}")).format(token)
                 for token in dice.choices(TOKENS, k=dice.randint(2, 4))]
    return [f"%imacro show {count}", dice.maybe(f"%rotate {dice.randint(-3, 3)}"),
            f"%defstr shown {dice.choice(uses)}", "db shown, 0", "%endmacro",
            f"Show {','.join(arguments)}", f"%unimacro show {count.split()[0]}"]


def special_macro(place: Place) -> list[str]:
    dice, name = place.dice, f"special{place.dice.getrandbits(32)}"
    return dice.choice((
        [f"%macro {name} 1", "j%+1 %%over", "set%-1 al", "%%over:", "%endmacro",
         f"{name} {dice.word('z NE ae po g nle c')}"],
        [f"%macro {name} 0", "nop", "%00: dw %00", "%endmacro",
         f"{name}_{dice.word(': _')} {name}"],
        [f"%macro {name} 1", "db %1", "%endmacro", f"%macro {name} 2", f"{name} %2", f"{name} %1",
         "%endmacro", f"{name}_: {name} 1, 2", f"dw {name}_"],
        [f"%macro {name} 2", "%macro %1 1", "dq %1", "%endmacro", "dq %2", "%endmacro",
         f"{name} {name}_, {value(place)}", f"{name}_ {value(place)}"],
        ["%macro push 2-*", "%rep %0", "push %1", "%rotate -1", "%endrep", "%endmacro",
         "push ax, word 3, es", "%unmacro push 2-*"],
    ))


def call(place: Place) -> list[str]:
    dice = place.dice
    if not place.macros:
        return data(place)
    name, fewest, most = dice.choice(place.macros)
    shapes = ("{}", "{}", " {} ") + (() if name.startswith("greedy") else ("{{{}}}",))
    arguments = [dice.choice(shapes).format(value(place))
                 for _ in range(dice.randint(fewest, most))]
    return [f"{name} {','.join(arguments)}"]


def macro_body(place: Place, count: int) -> list[str]:
    """For a macro that always has `count` arguments, counting its defaults."""
    dice = place.dice
    parameters = [dice.word("%{0} %{{{0}}}").format(i + 1) for i in range(count)]
    inner = replace(place.inner(), parameters=("%0", *parameters))
    extras = [["%%top: db %0", "jnz %%top", "jmp %%end", "%%end:"], ["%defstr me %?", "db me"],
              [f"%if{condition(inner)}", "%exitmacro", "%endif"]]
    if count:
        extras += [["%rep %0", "dq %1", f"%rotate {dice.word('1 -1 2')}", "%endrep"],
                   [f"dq %{{{dice.word('1:-1 -1:1 1:1 -1:-1')}}}"]]
    return block(inner) + dice.choice(extras) + data(inner)


def multi_line_macro(place: Place) -> list[str]:
    dice = place.dice
    name, fewest, optional = f"m{len(place.macros)}", dice.randrange(3), dice.randint(1, 2)
    defaults = ", ".join(values.number(dice) for _ in range(optional))
    count, present, most = dice.choice((
        (f"{fewest}", fewest, fewest), (f"{fewest}-*", fewest, 5),
        (f"{fewest}-{fewest + optional}", fewest, fewest + optional),
        (f"{fewest}-{fewest + optional} {defaults}", fewest + optional, fewest + optional)))
    body = macro_body(place, present)
    if dice.chance(0.15):
        count, most, body = f"{fewest + 1}+", 5, [f"dq %{fewest + 1}", "db %0"]
        name, fewest = "greedy" + name, fewest + 1
    place.macros.append((name, fewest, most))
    return [f"%{dice.word('macro macro imacro')} {name} {count}", *body, "%endmacro"]


Maker = Callable[[Place], list[str]]
FLAT: tuple[Maker, ...] = (data, single_line_macro, single_line_macro, string_function, call, call,
                           stack_frame)
NESTING: tuple[Maker, ...] = (conditional, conditional, repetition, context)


def lines(dice: Dice) -> list[str]:
    place = Place(dice)
    definitions = [line for _ in range(dice.randrange(4)) for line in multi_line_macro(place)]
    return (PRELUDE + definitions + block(place) + call(place) + text_macro(place)
            + special_macro(place) + block(place))
