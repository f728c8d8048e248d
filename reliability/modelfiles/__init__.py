"""Model files in TOML or JSON, free of Django.

A kind of model is a module of `kinds`, named as the kind, whose `KIND` is a subclass of `ModelFile`.
"""

from reliability.modelfiles.base import ModelFile
from reliability.modelfiles.reading import (
    decode_document,
    parse_document,
    read_document,
    read_model_file,
    validate,
)

__all__ = ["ModelFile", "decode_document", "parse_document", "read_document", "read_model_file", "validate"]
