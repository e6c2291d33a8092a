from django.urls import path

from jauge.handover import views as handover
from jauge.upkeep import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("council/upkeep/", views.health, name="health"),
    path("council/upkeep/backup/", views.download, name="backup_download"),
    path("council/upkeep/key/", views.renew_key, name="key_renew"),
    path("council/upkeep/handover/", handover.sheet, name="handover"),
    path("council/upkeep/handover/edit/", handover.edit, name="handover_edit"),
]
