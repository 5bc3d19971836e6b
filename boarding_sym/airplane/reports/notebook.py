"""Registers the notebook display of boarding times and optimal policies."""

from boarding_sym.airplane.policies.optimum import Optimum
from boarding_sym.airplane.policies.timing import BoardingTime
from boarding_sym.airplane.reports.policies import optimum_latex, time_latex
from boarding_sym.reporting.notebook import register

register(Optimum, "latex", optimum_latex)
register(BoardingTime, "latex", time_latex)
