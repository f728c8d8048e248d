"""The WSGI application, for `betaspan serve` or another server."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "betaspan.settings")
application = get_wsgi_application()
