"""The vocabulary of LaTeX: what is a letter, a space or a bracket, and what means the same."""


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda "
    "mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta "
    "Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar wp imath jmath varGamma varDelta "
    "varTheta varLambda varXi varPi varSigma varPhi varPsi varOmega"
)
THIN = commands(", : ; > thinspace medspace thickspace enspace space") | {"\\ ", "~", "\\\n"}
WIDE = commands("quad qquad")
IGNORED = commands(
    "ds displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag "
    "mathstrut strut allowbreak negthinspace negmedspace mathop mathrel mathbin mathord ensuremath "
    "rm it nobreak relax small footnotesize / * mathinner mathopen mathclose hline hdashline "
    "displaylimits sf tt scriptsize tiny normalsize large Large mathnormal protect"
)
OPERATOR_WORDS = commands(
    "det dim ker deg gcd hom Pr sup inf limsup liminf argmax argmin tr Tr trace rank diag Var Cov "
    "var cov"
)
MATRIX_BRACKETS = {"p": "()", "b": "[]", "B": (r"\{", r"\}"), "v": "||", "V": (r"\|", r"\|")}
# Signs between two operands that no node stands for. A row that has one is a single opaque term.
FOREIGN_OPERATIONS = commands(
    "oplus ominus oslash boxplus boxtimes star bullet diamond sqcup sqcap uplus ltimes rtimes wr "
    "triangle bigtriangleup land lor amalg circledast"
)
FOREIGN_OPERATORS = commands(
    "bigcup bigcap bigvee bigwedge bigoplus bigotimes bigodot bigsqcup biguplus bigtimes coprod "
    "pvint fint"
)
FOREIGN_CONSTANTS = commands("emptyset aleph beth top bot square blacksquare")
FOREIGN_PREFIXES = commands("# angle measuredangle sphericalangle triangle neg square")
# The rest of what LaTeX itself can print. Any other command is the author's, or a slip.
OTHER_SYMBOLS = commands(
    "uparrow downarrow updownarrow nearrow searrow nwarrow swarrow leftarrow mapsto hookrightarrow "
    "forall exists nexists nmid parallel dagger ddagger sharp flat natural circ odot otimes cup "
    "cap setminus prime partial nabla vdots ddots atop not pm mp ldots cdot times "
    "infty % iff implies clubsuit spadesuit heartsuit diamondsuit bmod pmod mod ni"
)
SYNONYMS = {
    variant: canonical
    for canonical, variants in {
        "-": "− – —",
        "*": r"\ast ∗",
        r"\cdot": r"· ⋅ ∙ \cdotp \centerdot",
        r"\times": "×",
        r"\|": r"\Vert ‖ ∥",
        r"\langle": "⟨",
        r"\rangle": "⟩",
        r"\mathbf": r"\boldsymbol \bm \pmb \bold \mathbfit \symbf \symbfit \mathbold \textbf \vb",
        r"\vec": r"\overrightarrow",
        r"\top": r"\intercal ⊤",
        r"\perp": r"\indep \Perp \upmodels ⊥ ⟂ ⫫",
        r"\nabla": "∇",
        r"\sim": r"\thicksim ∼",
        r"\propto": r"\varpropto ∝",
        r"\emptyset": r"\varnothing ∅",
        r"\cup": "∪",
        r"\cap": "∩",
        r"\circ": "∘",
        r"\otimes": "⊗",
        r"\odot": "⊙",
        r"\dagger": r"\dag †",
        r"\leftarrow": r"\gets \longleftarrow",
        r"\mapsto": r"\longmapsto ↦",
        r"\neg": r"\lnot ¬",
        r"\square": r"\Box",
        r"\notin": "∉",
        ":": r"\colon",
        "/": r"\div ÷ ∕ ⁄",
        r"\le": r"\leq \leqslant \leqq ≤ ⩽ <=",
        r"\ge": r"\geq \geqslant \geqq ≥ ⩾ >=",
        r"\ne": r"\neq ≠",
        "<": r"\lt",
        ">": r"\gt",
        r"\approx": r"≈ \simeq \doteq \approxeq \cong",
        r"\equiv": r":= ≡ \defeq \eqdef \coloneqq \triangleq \coloneq",
        "=:": r"\eqqcolon",
        r"\iff": r"\Leftrightarrow \Longleftrightarrow \leftrightarrow \longleftrightarrow ⇔ ⟺",
        r"\implies": r"\Rightarrow \Longrightarrow ⇒ ⟹",
        r"\to": r"\rightarrow \longrightarrow →",
        r"\ldots": r"\dots \cdots \dotsc \dotsb \dotsm \dotso \dotsi \hdots ... … ⋯",
        r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac \ifrac",
        r"\binom": r"\dbinom \tbinom",
        r"\tilde": r"\widetilde",
        r"\hat": r"\widehat",
        r"\bar": r"\overline",
        r"\land": r"\wedge ∧",
        r"\lor": r"\vee ∨",
        "|": r"\vert \mid ∣",
        "'": "′ ’",
        "(": r"\lparen",
        ")": r"\rparen",
        "[": r"\lbrack",
        "]": r"\rbrack",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        r"\pm": "±",
        r"\mp": "∓",
        r"\infty": "∞",
        r"\int": "∫",
        r"\sum": "∑",
        r"\prod": "∏",
        r"\sqrt": "√",
        r"\in": "∈",
        r"\partial": "∂",
        r"\mathbb": r"\Bbb \mathds \mathbbm",
        r"\setminus": r"\backslash \smallsetminus",
    }.items()
    for variant in variants.split()
} | {rf"\up{letter[1:]}": letter for letter in GREEK}
KINDS = {
    **dict.fromkeys(["(", "[", r"\{", r"\lfloor", r"\lceil", r"\lvert"], "OPEN"),
    **dict.fromkeys([r"\langle", r"\lVert"], "OPEN"),
    **dict.fromkeys([r"\rangle", r"\rVert"], "CLOSE"),
    **dict.fromkeys([")", "]", r"\}", r"\rfloor", r"\rceil", r"\rvert"], "CLOSE"),
    **dict.fromkeys(commands("frac binom overset stackrel underset"), "BINARY"),
    **dict.fromkeys(
        commands(
            "sqrt tilde hat bar dot ddot check breve underline mathbb mathcal mathscr mathfrak "
            "boxed underbrace overbrace smash cancel mathbf vec dddot ddddot mathring acute "
            "grave substack"
        ),
        "UNARY",
    ),
    "{": "LBRACE",
    "}": "RBRACE",
    "_": "SUB",
    "^": "SUP",
    "'": "PRIME",
}
SCRIPTS = {
    **{c: ("^", p) for c, p in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True)},
    **{c: ("_", p) for c, p in zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)},
}
RESPELLED = {
    **{c: rf"\mathbb{{{p}}}" for c, p in zip("ℕℤℚℝℂ", "NZQRC", strict=True)},
    **{rf"\{p}": rf"\mathbb{{{p}}}" for p in "NZQRC"},
    **dict.fromkeys(commands("d dd ud diff"), r"\mathrm{d}"),
    "½": r"\frac12",
    "⅓": r"\frac13",
    "¼": r"\frac14",
    "¾": r"\frac34",
    r"\iint": r"\int\int",
    r"\iiint": r"\int\int\int",
    "ᵀ": r"^\top",
    "°": r"^\circ",
}


_RELATIONS = commands(
    "le ge ne approx equiv in notin to sim propto perp subset subseteq subsetneq supset supseteq "
    "ll gg lesssim gtrsim prec succ preceq succeq asymp eqdist nsim Leftarrow impliedby neg"
)


def is_known(atom: str) -> bool:
    """Whether LaTeX can print it without a definition of the author's."""
    groups = (OTHER_SYMBOLS, FOREIGN_OPERATIONS, FOREIGN_OPERATORS, _RELATIONS)
    return not atom[1:].isalpha() or any(atom in group for group in groups)
