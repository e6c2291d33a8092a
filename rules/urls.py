from django.urls import path

from rules import views

urlpatterns = [
    path("rules/", views.rule_list, name="rule_list"),
    path("rules/<slug:rule_key>/<slug:name>/", views.edition_detail, name="edition"),
    path("rules/<slug:rule_key>/<slug:name>.json", views.edition_file, name="edition_file"),
    path("council/editions/", views.edition_list, name="edition_list"),
    path("council/editions/from/<slug:rule_key>/<slug:name>/", views.edition_new, name="edition_new"),
    path("council/editions/<int:pk>/", views.edition_edit, name="edition_edit"),
    path("council/editions/<int:pk>/delete/", views.edition_discard, name="edition_discard"),
]
