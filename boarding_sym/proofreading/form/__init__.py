"""The rules of form: faults that a reader sees without working anything out."""

from boarding_sym.proofreading.form.inspector import Inspector
from boarding_sym.proofreading.form.subject import Fault

__all__ = ["Fault", "Inspector"]
