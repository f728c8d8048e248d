"""The regions and owners to which an account can be limited."""

from assets.models.bridges import Bridge
from core.forms.accounts import names_in_use

names_in_use.register(Bridge.objects.names)
