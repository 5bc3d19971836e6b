"""The user's own derivations, from the files that ``--module`` names.

This is the only place that runs a user's code. No document and no setting leads here.
"""

import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType

from boarding_sym.deriving.catalogue import recipes_in
from boarding_sym.deriving.record import Derivation, Recipe, place_of
from boarding_sym.errors import InputError
from boarding_sym.evaluation.lock import own_precision


class UserModules:
    """Runs the files at once. Each result is derived when it is first asked for."""

    def __init__(self, paths: Iterable[str | os.PathLike[str]] = ()) -> None:
        self._paths = [os.path.expanduser(path) for path in paths]
        self._folders = [str(Path(path).resolve().parent) for path in self._paths]
        self.recipes: dict[str, Recipe] = recipes_in([self._load(path) for path in self._paths])

    def __contains__(self, name: str) -> bool:
        return name.replace("-", "_") in self.recipes

    def derive(self, name: str) -> Derivation:
        recipe = self.recipes[name.replace("-", "_")]
        with self._as_a_script(recipe.place):
            return recipe()

    def _load(self, path: str) -> ModuleType:
        try:
            source = Path(path).read_bytes()
        except OSError as error:
            raise InputError(f"cannot read the module {path}: {error.strerror}") from None
        # Not under the file's own name, which may be that of a library that is in use.
        module = ModuleType(f"boarding_sym_module_{Path(path).stem}")
        module.__file__ = os.path.abspath(path)
        sys.modules[module.__name__] = module
        with self._as_a_script(path):
            exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
        if not recipes_in([module]):
            raise InputError(f"{path} declares no result with @derivation")
        return module

    @contextmanager
    def _as_a_script(self, place: str) -> Iterator[None]:
        """Files beside a module can be imported, and what it prints stays out of the report."""
        with own_precision(), redirect_stdout(sys.stderr):
            sys.path += self._folders
            try:
                yield
            except (Exception, SystemExit) as error:
                raise InputError(self._describe(error, place)) from error
            finally:
                for folder in self._folders:
                    sys.path.remove(folder)

    def _describe(self, error: BaseException, place: str) -> str:
        """The error, at the last line of the user's own code that it passed through."""
        lines = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        message = str(error)
        if isinstance(error, SyntaxError) and error.filename:
            lines, message = [*lines, (error.filename, error.lineno)], error.msg
        for file, line in lines:
            if os.path.isfile(file) and str(Path(file).resolve().parent) in self._folders:
                place = place_of(file, line)
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        return message if message.startswith(place) else f"{place}: {kind}{message}".rstrip(": ")
