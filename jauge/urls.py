from django.urls import include, path

from jauge.about import views as about
from jauge.api.routes import api
from jauge.views import council, privacy, site

urlpatterns = [
    path("", site.home, name="home"),
    path("about/<slug:page>/", about.about, name="about"),
    path("council/office/", about.letterhead_edit, name="letterhead_edit"),
    path("logo", site.logo, name="logo"),
    path("my/data.zip", privacy.my_data, name="my_data"),
    path("my/account/delete/", privacy.account_delete, name="account_delete"),
    path("council/", council.council_home, name="council_home"),
    path("council/settings/", council.council_settings, name="council_settings"),
    path("council/boats/", include("certificates.desk.urls")),
    path("", include("jauge.upkeep.urls")),
    path("", include("certificates.urls")),
    path("api/v1/", api.urls),
    path("", include("boats.urls")),
    path("", include("measurers.urls")),
    path("", include("regattas.urls")),
    path("", include("rules.urls")),
    path("", include("accounts.urls")),
]

handler400 = "jauge.views.errors.bad_request"
handler403 = "jauge.views.errors.forbidden"
handler404 = "jauge.views.errors.not_found"
handler500 = "jauge.views.errors.server_error"
