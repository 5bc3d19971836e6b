"""What letters usually mean, where a document says nothing about them."""

WHOLE_LETTERS = frozenset("ijklmnNMK")
FUNCTION_LETTERS = frozenset("fg")
CONSTANT_LETTERS = {"e": "e", "i": "i", "pi": r"\pi", "gamma": r"\gamma"}  # by the tree's name
LEADING_DIGITS = {r"\pi": "3.1", "e": "2.7", r"\gamma": "0.5"}
INTEGRATION_CONSTANTS = frozenset("CcK")
IDENTITY_LETTER = "I"
INDEX_LETTERS = frozenset([*"ijklmnpqrst", r"\ell"])
TENSOR_INDICES = frozenset(
    [*"ijklm", *(f"\\{name}" for name in "alpha beta gamma kappa lambda mu nu rho sigma".split())]
)
VARIABLE_LETTERS = frozenset([*"xyztsu", r"\theta", r"\tau"])
INCREMENT_LETTERS = frozenset(["h", r"\epsilon", r"\varepsilon", r"\delta"])
OPERATOR_LETTERS = frozenset(["D", r"\delta", r"\Delta"])  # as in Df/Dt
