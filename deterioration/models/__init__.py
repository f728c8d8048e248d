"""Stored records, a module for each subject. Import a model from its module."""

from core.discovery import import_submodules

import_submodules(__name__)
