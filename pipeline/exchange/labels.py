"""Users' names in formats that have no way to escape them."""

import re
import unicodedata


def plain_label(text: str) -> str:
    """Letters, digits and harmless punctuation on one line."""
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[^A-Za-z0-9 .:/+_-]+", "_", unaccented)[:120]
