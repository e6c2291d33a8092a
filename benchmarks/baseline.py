"""The yardstick: a bare Django view with the standard middleware, one indexed query and a table of 50 rows."""

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from jauge import environment

PAGE = """<!doctype html><title>Fleet</title><table>{% for boat in boats %}<tr>
<td><a href="/{{ boat.number }}/">{{ boat.name }}</a></td><td>{{ boat.sail_number }}</td><td>{{ boat.season }}</td>
<td>{{ boat.length }}</td><td>{{ boat.main_value }}</td></tr>{% endfor %}</table>"""

settings.configure(
    SECRET_KEY="benchmark",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    DATABASES={"default": environment.database()},
    INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes", "django.contrib.sessions"],
    MIDDLEWARE=[
        "django.middleware.security.SecurityMiddleware",
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.middleware.common.CommonMiddleware",
        "django.middleware.csrf.CsrfViewMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
        "django.middleware.clickjacking.XFrameOptionsMiddleware",
    ],
    TEMPLATES=[
        {
            "BACKEND": "django.template.backends.django.DjangoTemplates",
            "OPTIONS": {
                "loaders": [
                    (
                        "django.template.loaders.cached.Loader",
                        [("django.template.loaders.locmem.Loader", {"page": PAGE})],
                    )
                ]
            },
        }
    ],
)
application = get_wsgi_application()

from django.db import models  # noqa: E402


class Boat(models.Model):
    certificate_id = models.BigIntegerField(primary_key=True)
    number = models.TextField()
    name = models.TextField()
    sail_number = models.TextField()
    season = models.IntegerField()
    length = models.FloatField()
    main_value = models.FloatField()

    class Meta:
        app_label = "baseline"
        db_table = "certificates_entry"


def fleet(request: HttpRequest) -> HttpResponse:
    return render(request, "page", {"boats": Boat.objects.filter(pk__gt=100).order_by("pk")[:50]})


urlpatterns = [path("", fleet)]
