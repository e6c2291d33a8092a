from django.urls import path

from certificates.falls.views import fall_page
from certificates.fleet import mapping_views
from certificates.fleet.asking.views import remembered
from certificates.past import views as past
from certificates.pocket_card.views import pocket_card
from certificates.portraits.views import looks_page
from certificates.recovering.views import recover_page
from certificates.views import compare, council, declaration, fleet, owners, public, review, search, seasons, simulator

urlpatterns = [
    path("council/fleet/remembered/", remembered, name="fleet_remembered"),
    path("council/earlier-ratings/<int:pk>/remove/", past.remove, name="earlier_rating_remove"),
    path("council/fleet/mapping.json", mapping_views.saved, name="fleet_mapping_file"),
    path("council/fleet/<uuid:pk>/columns/", mapping_views.map_file, name="fleet_map"),
    path("council/fleet/<uuid:pk>/mend/", mapping_views.mend, name="fleet_mend"),
    path("council/fleet/<uuid:pk>/rows-to-mend.xlsx", mapping_views.rejects, name="fleet_rejects"),
    path("my/boats/<uuid:boat_id>/looks/", looks_page, name="looks"),
    path("certificates/<slug:number>/card/", pocket_card, name="pocket_card"),
    path("declare/", owners.declare, name="declare"),
    path("my/boats/<uuid:boat_id>/<slug:rule_key>/what-happened/", owners.what_happened, name="what_happened"),
    path("register/", search.register_page, name="register"),
    path("register/plot/", search.plot_page, name="plot"),
    path("register.<slug:kind>", search.register_export, name="register_export"),
    path("simulator/", simulator.simulator_page, name="simulator"),
    path("simulator/result/", simulator.result, name="simulator_result"),
    path("simulator/declare/", simulator.declare, name="simulator_declare"),
    path("compare/", compare.compare_page, name="compare"),
    path("council/fleet/", fleet.upload, name="fleet_upload"),
    path("council/fleet/template.<slug:kind>", fleet.template, name="fleet_template"),
    path("council/fleet/declarations.csv", fleet.export, name="fleet_export"),
    path("council/fleet/<uuid:pk>/", fleet.detail, name="fleet_file"),
    path("council/fleet/<uuid:pk>/import/", fleet.confirm, name="fleet_import"),
    path("council/fleet/<uuid:pk>/validate/", fleet.validate, name="fleet_validate"),
    path("council/fleet/<uuid:pk>/invite/", fleet.invite, name="fleet_invite"),
    path("certificates/<slug:number>/", public.certificate_page, name="certificate"),
    path("certificates/<slug:number>.pdf", public.certificate_pdf, name="certificate_pdf"),
    path("certificates/<slug:number>/why/", public.why_page, name="why"),
    path("boats/<uuid:boat_id>/", public.boat_page, name="boat"),
    path("verify/", public.verify_page, name="verify"),
    path("verify/office.pem", public.office_certificates, name="office_certificates"),
    path("my/", owners.my_boats, name="my_boats"),
    path("my/boats/add/", owners.boat_add, name="boat_add"),
    path("my/boats/<uuid:boat_id>/", owners.my_boat, name="my_boat"),
    path("my/boats/<uuid:boat_id>/declare/<slug:rule_key>/", owners.declaration_begin, name="declaration_begin"),
    path("my/boats/<uuid:boat_id>/altered/<slug:rule_key>/", owners.alteration, name="alteration"),
    path("my/boats/<uuid:boat_id>/sold/", owners.sale, name="sale"),
    path("endings/<int:pk>/", fall_page, name="fall"),
    path("council/declarations/<uuid:pk>/mend/", review.mend, name="declaration_mend"),
    path("council/fleet/<uuid:pk>/retry/", fleet.retry, name="fleet_retry"),
    path("declarations/<uuid:pk>/", declaration.declaration_page, name="declaration"),
    path("declarations/<uuid:pk>/work-done/", declaration.work_done, name="work_done"),
    path("council/queue/", review.queue_page, name="queue"),
    path("council/review/<uuid:pk>/", review.review_page, name="review"),
    path("council/review/<uuid:pk>/validate/", review.validate, name="review_validate"),
    path("council/review/<uuid:pk>/return/", review.send_back, name="review_return"),
    path("council/review/<uuid:pk>/refuse/", review.refuse, name="review_refuse"),
    path("council/review/<uuid:pk>/adjust/", review.adjust, name="review_adjust"),
    path("council/review/<uuid:pk>/reclassify/", review.reclassify, name="review_reclassify"),
    path("council/certificates/<slug:number>/invalidate/", council.invalidate, name="certificate_invalidate"),
    path("council/certificates/<slug:number>/correct/", council.correct, name="certificate_correct"),
    path("council/lost-certificate/", recover_page, name="certificate_recover"),
    path("council/claims/<int:pk>/", council.claim_decide, name="claim_decide"),
    path("council/season/", seasons.season_page, name="season"),
    path("council/editions/<int:pk>/preview/", seasons.edition_preview, name="edition_preview"),
    path("council/editions/<int:pk>/preview.csv", seasons.edition_preview_csv, name="edition_preview_csv"),
]
