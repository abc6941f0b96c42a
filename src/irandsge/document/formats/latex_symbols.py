"""Which of a model file's TeX names can go into a table: those sure to compile, with no package."""

import re

_GREEK = (
    "alpha|beta|gamma|delta|(?:var)?(?:epsilon|theta|pi|rho|sigma|phi)|zeta|eta|iota|kappa|lambda|mu|nu|xi"
    "|tau|upsilon|chi|psi|omega|ell|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)
_ACCENT = re.compile(r"(?<![_^])\\(?:mathrm|bar|hat|tilde|overline)(?=\{)")
_LETTER = re.compile(rf"\\(?:{_GREEK})(?![A-Za-z])|\\_|[A-Za-z0-9*,/+-]")
# With each letter as `x`: a group that counts as one letter in its turn.
_GROUP = re.compile(r"\{(?:x(?:_x(?:\^x)?|\^x(?:_x)?)?)+\}")


def is_plain_symbol(tex: str) -> bool:
    """Letters and accents, with at most one subscript and one superscript each."""
    text, count = _LETTER.sub("x", _ACCENT.sub("", tex)).replace(" ", ""), 1
    while count and not _GROUP.fullmatch(f"{{{text}}}"):
        text, count = _GROUP.subn("x", text)
    return bool(count)
