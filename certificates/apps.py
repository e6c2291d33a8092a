from django.apps import AppConfig
from django.db.models.signals import post_migrate


class CertificatesConfig(AppConfig):
    name = "certificates"

    def ready(self) -> None:
        from accounts.outbox.delivery import enclosure_finders
        from boats.ownership import invitation_news
        from certificates import search_index
        from certificates.documents.pdfs import pdf_to_enclose
        from certificates.past.welcoming import her_news

        enclosure_finders.append(pdf_to_enclose)
        invitation_news.append(her_news)
        post_migrate.connect(search_index.install, sender=self)
