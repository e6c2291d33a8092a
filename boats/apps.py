from django.apps import AppConfig
from django.db.models.signals import post_save


class BoatsConfig(AppConfig):
    name = "boats"

    def ready(self) -> None:
        from accounts.invitations import inviting
        from boats import representatives

        post_save.connect(inviting.address_saved, sender="account.EmailAddress")
        post_save.connect(representatives.address_saved, sender="account.EmailAddress")
