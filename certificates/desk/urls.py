from django.urls import path

from certificates.desk import acting, changing, views
from certificates.retiring import views as retiring

urlpatterns = [
    path("", views.boat_list, name="desk"),
    path("list.<slug:kind>", views.export, name="desk_export"),
    path("write/", views.write, name="desk_write"),
    path("add/", acting.boat_add, name="desk_add"),
    path("scans/<uuid:pk>/", views.scan, name="scan"),
    path("drafts/<uuid:pk>/remove/", acting.draft_remove, name="desk_draft_remove"),
    path("<uuid:boat_id>/", views.boat_file, name="desk_boat"),
    path("<uuid:boat_id>/declare/<slug:rule_key>/", changing.declare, name="desk_declare"),
    path("<uuid:boat_id>/owner/", acting.contact, name="desk_contact"),
    path("<uuid:boat_id>/owners/add/", acting.co_owner_edit, name="desk_co_owner_add"),
    path("<uuid:boat_id>/owners/<int:pk>/", acting.co_owner_edit, name="desk_co_owner"),
    path("<uuid:boat_id>/owners/<int:pk>/remove/", acting.co_owner_remove, name="desk_co_owner_remove"),
    path("<uuid:boat_id>/sale/", acting.sale, name="desk_sale"),
    path("<uuid:boat_id>/alteration/", changing.alteration, name="desk_alteration"),
    path("<uuid:boat_id>/merge/", acting.merge, name="desk_merge"),
    path("<uuid:boat_id>/retire/", retiring.retire, name="desk_retire"),
    path("<uuid:boat_id>/bring-back/", retiring.bring_back, name="desk_bring_back"),
    path("<uuid:boat_id>/owner/died/", retiring.death, name="desk_death"),
    path("<uuid:boat_id>/owner/alive/", retiring.death, {"has_died": False}, name="desk_death_withdraw"),
    path("<uuid:boat_id>/remove/", acting.boat_remove, name="desk_remove"),
]
