"""The words that stand for a missing value."""

MISSING = {
    "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", ".", "..", "-", "--",
    "\u2013", "\u2014", "?", ".a", ".b", ".c", ".d", ".r", "refused", "unknown", "don't know", "dk",
}  # fmt: skip
MISSING_SPELLINGS = [form(word) for word in MISSING for form in (str, str.upper, str.title)]
