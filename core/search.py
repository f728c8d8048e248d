"""What a search box means: every word, in any case, somewhere in the named fields."""

import re

from django.db.models import Q

MOST_CHARACTERS = 200
MOST_WORDS = 8


def words_of(text: str) -> list[str]:
    """Those with digits first, as they are likely to leave the fewest rows for the others."""
    return sorted(text[:MOST_CHARACTERS].replace("\0", "").split()[:MOST_WORDS], key=str.isalpha)


def containing(text: str, *fields: str) -> Q:
    found = Q()
    for word in words_of(text):
        # SQLite's LIKE knows the two cases of ASCII letters only.
        lookup, value = ("icontains", word) if word.isascii() else ("iregex", re.escape(word))
        found &= Q(*((f"{field}__{lookup}", value) for field in fields), _connector=Q.OR)
    return found
