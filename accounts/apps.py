from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_save


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from allauth.account.signals import password_reset

        from accounts import write_once
        from accounts.proving import services as proving

        post_migrate.connect(write_once.after_migrate, sender=self)
        pre_save.connect(proving.address_saving, sender="account.EmailAddress")
        password_reset.connect(proving.password_was_reset)
