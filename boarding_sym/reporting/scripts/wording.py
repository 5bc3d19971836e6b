"""What a script says in words. A user's text appears only here, in comments of one line."""

from boarding_sym.reporting.escaping import escape_line
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding


def heading(claim: Claim, finding: Finding) -> str:
    """The docstring, and the claim as it was written.

    The docstring comes first, since Python takes a comment in the first two lines for an encoding.
    """
    written = {
        "formula": [claim.formula],
        "premise": claim.premises,
        "assuming": claim.assumptions,
        "defining": claim.define,
        "declaring": claim.declare,
        "note": finding.notes,
    }
    lines = [
        f'"""A second opinion on a verdict of boarding-sym: {finding.verdict}.',
        "",
        "It exits with 0 only if it bears that verdict out. It checks the claim as the code",
        "states it, so compare that with the comments, which quote the claim as it was written.",
        '"""',
        "",
    ]
    lines += [
        _comment(f"{name + ':':<11}{text}") for name, texts in written.items() for text in texts
    ]
    return "\n".join(lines)


def unchecked(claim: Claim, finding: Finding, why: str) -> str:
    """A script that checks nothing, says why, and fails."""
    message = escape_line(f"NOT borne out: nothing was checked, as {why}.")
    reason = _comment(f"{'reason:':<11}{finding.reason}")
    return f"{heading(claim, finding)}\n{reason}\n\nraise SystemExit({message!a})"


def _comment(text: str) -> str:
    return "# " + escape_line(text).encode("ascii", "backslashreplace").decode().rstrip()
