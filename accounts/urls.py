from django.urls import include, path, re_path

from accounts import views
from accounts.invitations import views as invitations
from accounts.outbox import views as outbox
from accounts.proving import views as proving
from accounts.recovery.views import reset

urlpatterns = [
    # Before allauth's own, which these replace.
    path("accounts/confirm-email/", proving.confirm_by_code, name="account_email_verification_sent"),
    re_path(r"^accounts/confirm-email/(?P<key>[-:\w]+)/$", proving.confirm_email, name="account_confirm_email"),
    path("accounts/finish/", proving.finish, name="account_finish"),
    path("accounts/", include("allauth.urls")),
    path("language/", views.set_language, name="set_language"),
    path("my/account/", views.profile, name="profile"),
    path("measurers/", views.measurer_list, name="measurer_list"),
    path("council/people/", views.roles, name="roles"),
    path("council/people/add/", views.council_add, name="council_add"),
    path("council/people/<int:pk>/remove/", views.council_remove, name="council_remove"),
    path("council/people/invitations/<int:pk>/withdraw/", invitations.cancel, name="invitation_cancel"),
    path("council/people/<int:pk>/two-factor/", reset, name="two_factor_reset"),
    path("council/measurers/add/", views.measurer_add, name="measurer_add"),
    path("council/measurers/<int:pk>/remove/", views.measurer_remove, name="measurer_remove"),
    path("council/mail/", outbox.mail_page, name="mail"),
    path("council/mail/server/", outbox.server_page, name="mail_server"),
    path("council/mail/send-again/", outbox.send_again, name="mail_send_again"),
    path("council/mail/<int:pk>/give-up/", outbox.give_up, name="mail_give_up"),
    path("council/mail/clear-mark/", outbox.clear_mark, name="mail_clear_mark"),
    path("council/test-mail/", outbox.test_mail, name="test_mail"),
    path("council/audit/", views.audit_trail, name="audit_trail"),
]
