"""The script that ``verify --format python`` prints."""

import ast
import inspect
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reporting.scripts import point_checks, proof_checks
from boarding_sym.reporting.scripts.object_printer import ObjectPrinter
from boarding_sym.reporting.scripts.printer import Printer, not_covered
from boarding_sym.reporting.scripts.restatement import (
    Restatement,
    completed,
    restate,
    sampled,
    with_determined,
)
from boarding_sym.reporting.scripts.values import Instance, read_instance, read_value
from boarding_sym.reporting.scripts.wording import heading, unchecked
from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Counterexample, Finding, Verdict
from boarding_sym.verifying.refuting.decimals import printed_side

DIGITS = 30
_OWN_NAMES = (
    "sp mpmath claims assumptions premises conditions steps point points reported law digits"
)
_OPERATORS = frozenset({"integral", "sum", "product", "limit"})
_KINDS = {"Z": "integer=True", "C": "complex=True", "R": "real=True"}

_PROOF = """
if not all(is_proved(claim, conditions, steps) for claim in claims):
    raise SystemExit("NOT borne out: SymPy could not repeat the proof. That refutes nothing.")
print("Borne out: SymPy proves the claim, wherever it gives both sides a value.")"""
_CONDITIONS = """
if not all(truth(condition, point, digits) for condition in conditions):
    raise SystemExit("NOT borne out: a condition is not seen to hold at the point.")"""
_REFUTATION = """
if not any(fails_as_reported(claim, point, reported, digits) for claim in claims):
    raise SystemExit("NOT borne out: the claim is not seen to fail at the point as reported.")
print(f"Borne out: the claim fails where the conditions hold, to {digits // 2} digits.")"""
_AT_THE_POINT = """
print("The conditions on functions and arrays were checked at that point alone.")"""
_SUPPORT = """
if not all(truth(each, point, digits) for point in points for each in conditions + claims):
    raise SystemExit("NOT borne out: the claim is not seen to hold at every point.")
print(f"Borne out at {len(points)} point(s), to {digits // 2} digits. That is no proof.")"""


def write_script(claim: Claim, finding: Finding) -> str:
    """The script. Reading the claim again may take long, so run this in a worker."""
    if finding.verdict not in (Verdict.PROVED, Verdict.SUPPORTED, Verdict.REFUTED):
        return unchecked(claim, finding, "there is no verdict to bear out")
    try:
        statement, check = _sections(restate(claim), finding)
    except (Unsupported, InputError) as error:
        return unchecked(claim, finding, str(error))
    body = "\n".join(statement)
    helpers = _helpers_for(f"{body}\n{check}")
    imports = "import mpmath\n" * (finding.verdict is not Verdict.PROVED) + "import sympy as sp"
    return "\n\n\n".join([f"{heading(claim, finding)}\n\n{imports}\n\n{body}", *helpers, check])


def _sections(restatement: Restatement, finding: Finding) -> tuple[list[str], str]:
    """The lines that state the claim, and the code that checks it."""
    if finding.verdict is Verdict.REFUTED:
        if finding.counterexample is None:
            raise not_covered("a refutation without a counterexample")
        return _refutation(restatement, finding.counterexample)
    if restatement.has_objects:
        raise not_covered("true claims about matrices, sets, chance or growth")
    restatement, points = sampled(restatement)
    printer = Printer(_reserved(), restatement.is_complex)
    if finding.verdict is Verdict.PROVED:
        restatement = _without_memberships(restatement)
        steps = ", ".join(_steps(restatement))
        return _statement(restatement, printer, []), f"steps = [{steps}]{_PROOF}"
    if not points:
        raise not_covered("claims that are supported by instances of functions or arrays")
    trees = restatement.expanded
    rows = (", ".join(_pairs(read_instance(point, trees), printer)) for point in points)
    listed = _listed("points", (f"{{{row}}}" for row in rows))
    return _statement(
        _with_memberships(restatement), printer, [listed]
    ), f"digits = {DIGITS}{_SUPPORT}"


def _without_memberships(restatement: Restatement) -> Restatement:
    """A proof without such a condition as "n is even" is also a proof with it."""
    usable = tuple(each for each in restatement.assumptions if "member" not in each.ops)
    if usable == restatement.assumptions:
        return restatement
    remark = "That an expression is whole or rational is not assumed here."
    return replace(restatement, assumptions=usable, remarks=(*restatement.remarks, remark))


def _with_memberships(restatement: Restatement) -> Restatement:
    """A point may give a symbol any value, so that it is whole must be checked."""
    whole = (name for name, kind in restatement.sets.items() if kind == "Z")
    members = (Node("member", (symbol(name),), "Z") for name in whole)
    return replace(restatement, assumptions=(*members, *restatement.assumptions))


def _steps(restatement: Restatement) -> Iterator[str]:
    """The steps of ``proof_checks`` that the claim has a use for, in their order."""
    claims = Node("and", tuple(restatement.expanded[: len(restatement.claims)]))
    whole = Node("and", tuple(restatement.expanded))
    inner = frozenset().union(*(each.ops for each in whole.args))
    functions = {node.name for node in claims.walk() if node.op == "call"}
    if "member" in inner:
        raise not_covered("proofs about the members of a set")
    is_real = not restatement.is_complex
    has_roots = any(node.op == "pow" and "div" in node.args[1].ops for node in claims.walk())
    wanted = {
        "connectives": bool(inner & {"and", "or", "implies", "iff"}),
        "alternatives": bool(inner & {"or", "implies", "iff"}),
        "decimals": any(map(printed_side, claims.args)),
        "absolute_values": is_real and "abs" in functions,
        "real_values": is_real and (has_roots or bool(functions & {"log", "root"})),
        "derivatives": bool(inner & {"derivative", "at"}),
        "common_range": sum(node.op in _OPERATORS for node in claims.walk()) > 1,
    }
    yield from (step for step, is_wanted in wanted.items() if is_wanted)
    has_cases = any(wanted[step] for step in ("alternatives", "absolute_values", "real_values"))
    if whole.letters and (has_cases or len(whole.args) > len(claims.args)):
        yield "by_conditions"
    if inner & {*_OPERATORS, "at"}:
        yield "closed_forms"


def _with_instance(restatement: Restatement, point: dict[str, str]) -> tuple[Restatement, Instance]:
    """The counterexample, made to give a value to every name in the conditions."""
    if not restatement.has_objects:
        restatement, _ = sampled(restatement)
    given = read_instance(point, restatement.expanded)
    restatement = with_determined(restatement, {*given.letters, *given.random})
    instance = read_instance(completed(point, restatement), restatement.expanded)
    valued = {head.name for head in (*instance.entries, *instance.functions)}
    for node in (node for condition in restatement.conditions for node in condition.walk()):
        if node.op == "apply" and node.name not in valued:
            raise not_covered("a counterexample that does not give its functions")
    return restatement, instance


def _refutation(restatement: Restatement, example: Counterexample) -> tuple[list[str], str]:
    restatement, instance = _with_instance(restatement, example.point)
    shapes = {
        name: (len(value.args) // int(value.name), int(value.name))
        for name, value in instance.letters.items()
        if value.op == "matrix"
    }
    indices = (int(arg.name) for entry in instance.entries for arg in entry.args if arg.name)
    printer = ObjectPrinter(_reserved(), restatement.is_complex, shapes, max(indices, default=0))
    lines = ["", "# The counterexample, and the two sides there as boarding-sym gave them."]
    lines.append(_listed("point", _pairs(instance, printer), "{}"))
    reported = "reported = None"
    if example.left not in ("true", "false"):
        try:
            sides = (printer.code(read_value(side)).text for side in (example.left, example.right))
            reported = _listed("reported", sides, "()")
        except Unsupported:
            raise not_covered("claims about growth") from None
    lines.append(reported)
    digits = max(DIGITS, 2 * len(example.left) + 4) if not shapes else DIGITS
    law = _law(instance, printer)
    statement = _statement(_with_memberships(restatement), printer, lines, law)
    is_general = any("apply" in condition.ops for condition in restatement.conditions)
    return statement, f"digits = {digits}{_CONDITIONS}{_REFUTATION}{_AT_THE_POINT * is_general}"


def _pairs(instance: Instance, printer: Printer) -> list[str]:
    """The entries of a dictionary from the names to their values."""
    values = {symbol(name): value for name, value in instance.letters.items()} | instance.entries
    pairs = [
        f"{printer.code(key).text}: {printer.code(value).text}" for key, value in values.items()
    ]
    for head, body in instance.functions.items():
        pairs.append(
            f"{printer.name(head.name, printer.functions)}: {_lambda(head.args, body, printer)}"
        )
    return pairs


def _lambda(parameters: Iterable[Node], body: Node, printer: Printer) -> str:
    names = [printer.code(parameter).text for parameter in parameters]
    signature = names[0] if len(names) == 1 else f"({', '.join(names)})"
    return f"sp.Lambda({signature}, {printer.code(body).text})"


def _law(instance: Instance, printer: Printer) -> list[str]:
    """The joint law of the random variables, and the moments that it gives."""
    if not instance.law:
        return []
    names = [printer.code(symbol(name)).text for name in instance.random]
    rows = []
    for outcomes, chance in instance.law.items():
        pairs = (f"{n}: {printer.code(v).text}" for n, v in zip(names, outcomes.args, strict=True))
        rows.append(f"({{{', '.join(pairs)}}}, {printer.code(chance).text})")
    return [
        "# The counterexample's joint law: each outcome with its probability.",
        _listed("law", rows),
        "if sum(chance for _, chance in law) != 1 or min(chance for _, chance in law) < 0:",
        '    raise SystemExit("NOT borne out: as they are given, these are no probabilities.")',
        "mean = lambda u: sum(chance * sp.S(u).subs(outcome) for outcome, chance in law)",
        "covariance = lambda u, v: mean(u * v) - mean(u) * mean(v)",
        "variance = lambda u: covariance(u, u)",
    ]


def _statement(
    restatement: Restatement,
    printer: Printer,
    after: list[str],
    law: Iterable[str] = (),
) -> list[str]:
    """The symbols, the definitions, the conditions and the claims, and then the lines ``after``."""
    if not law and any(
        t.ops & {"expectation", "variance", "covariance"} for t in restatement.expanded
    ):
        raise not_covered("random variables without a finite law")
    lines = [*law]
    for definition in restatement.definitions:
        parameters, body = list(map(symbol, definition.parameters)), definition.body
        name = printer.name(definition.name, printer.functions if parameters else printer.letters)
        value = (
            _lambda(parameters, body, printer)
            if parameters
            else printer.define(definition.name, body)
        )
        lines.append(f"{name} = {value}")
    lines += ["", *(f"# {remark}" for remark in restatement.remarks)]
    groups = {"assumptions": restatement.assumptions, "premises": restatement.premises}
    groups = {name: trees for name, trees in groups.items() if trees}
    lines += [_listed(name, map(printer.statement, trees)) for name, trees in groups.items()]
    lines.append(f"conditions = {' + '.join(groups) or '[]'}")
    lines.append(_listed("claims", map(printer.statement, restatement.claims)))
    return [*_declarations(restatement, printer), *lines, *after]


def _declarations(restatement: Restatement, printer: Printer) -> Iterator[str]:
    defined = {definition.name for definition in restatement.definitions}
    free = frozenset().union(*(tree.letters for tree in restatement.expanded))
    kinds: dict[str, list[str]] = {}
    for latex, name in printer.letters.items():
        if latex in defined:
            continue
        if shape := printer.shapes.get(latex):
            yield f'{name} = sp.MatrixSymbol("{name}", {shape[0]}, {shape[1]})'
        else:
            kind = "C" if restatement.is_complex and latex not in free else "R"
            kind = "Z" if latex in printer.indices else restatement.sets.get(latex, kind)
            kinds.setdefault(_KINDS[kind], []).append(name)
    if functions := [name for latex, name in printer.functions.items() if latex not in defined]:
        kinds["cls=sp.Function" + ", real=True" * (not restatement.is_complex)] = functions
    for kind, names in kinds.items():
        yield f'{", ".join(names)} = sp.symbols("{" ".join(names)}", {kind})'


def _listed(name: str, items: Iterable[str], brackets: str = "[]") -> str:
    entries, opening, closing = list(items), brackets[0], brackets[1]
    if len(line := f"{name} = {opening}{', '.join(entries)}{closing}") <= 100:
        return line
    return "\n".join([f"{name} = {opening}", *(f"    {entry}," for entry in entries), closing])


@cache
def _checks() -> dict[str, str]:
    """The source of each function that a script may need."""
    parts = (
        part.strip()
        for module in (proof_checks, point_checks)
        for part in inspect.getsource(module).split("\n\n\n")[1:]
    )
    return {part.removeprefix("def ").partition("(")[0]: part for part in parts}


def _reserved() -> set[str]:
    return {*_OWN_NAMES.split(), "mean", "variance", "covariance", *_checks()}


def _helpers_for(code: str) -> list[str]:
    """The functions that the code uses, and those that they use."""
    needed, waiting = set[str](), [code]
    while waiting:
        names = {
            node.id for node in ast.walk(ast.parse(waiting.pop())) if isinstance(node, ast.Name)
        }
        waiting += [_checks()[name] for name in names & _checks().keys() - needed]
        needed |= names
    return [source for name, source in _checks().items() if name in needed]
