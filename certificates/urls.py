from django.urls import path

from certificates.views import council, declaration, owners, public, review, search, seasons

urlpatterns = [
    path("register/", search.register_page, name="register"),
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
    path("council/claims/<int:pk>/", council.claim_decide, name="claim_decide"),
    path("council/season/", seasons.season_page, name="season"),
    path("council/editions/<int:pk>/preview/", seasons.edition_preview, name="edition_preview"),
    path("council/editions/<int:pk>/preview.csv", seasons.edition_preview_csv, name="edition_preview_csv"),
]
