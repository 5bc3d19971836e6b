"""Derived results on the command line: the user's own first, and then the paper's."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from boarding_sym.deriving.record import Derivation
    from boarding_sym.tree import Node

module_option = click.option(
    "--module",
    "modules",
    multiple=True,
    metavar="FILE.py",
    help="Run FILE.py and use the results that it declares; repeats.",
)


class DerivedResults:
    def __init__(self, modules: Sequence[str]) -> None:
        self.own = None
        if modules:
            from boarding_sym.deriving.modules import UserModules

            self.own = UserModules(modules)

    def derive(self, name: str) -> "Derivation":
        if self.own and name in self.own:
            return self.own.derive(name)
        from boarding_sym.airplane.theory.registry import recipes
        from boarding_sym.deriving.catalogue import look_up

        return look_up(name, recipes() | (self.own.recipes if self.own else {}))()

    def named_by(self, text: str) -> "Derivation | None":
        """None if the text is a formula. Words joined by underscores can only be a name."""
        if not (self.own and text in self.own):
            if not re.fullmatch(r"[a-z]{3,}([_-][a-z0-9]+)*", text):
                return None
            from boarding_sym.airplane.theory.registry import recipes

            if text.replace("-", "_") not in recipes() and not re.search("_[a-z]{2}", text):
                return None
        return self.derive(text)

    def provider(self, name: str, arguments: tuple[str, ...]) -> "Node":
        """What ``@name(arguments)`` stands for."""
        from boarding_sym.deriving.quantities import result_at

        return result_at(self.derive(name), arguments)
