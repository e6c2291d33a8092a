from django.db import models
from django.utils.translation import get_language


class Letterhead(models.Model):
    """There is one row, once the council has filled it in."""

    contact_name = models.CharField(max_length=120, blank=True)
    contact_email = models.EmailField(blank=True)
    telephone = models.CharField(max_length=40, blank=True)
    address = models.TextField(blank=True)
    texts = models.JSONField(default=dict, help_text="A page's key and a language, as `legal.fr` → the council's text.")
    rule_links = models.JSONField(default=dict, help_text="A rule's key → the address of its official text.")

    @classmethod
    def current(cls) -> "Letterhead":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    def text(self, page: str) -> tuple[str, str]:
        """In the reader's language or, failing that, in any. Also says which."""
        written = {key.partition(".")[2]: text for key, text in self.texts.items() if key.startswith(f"{page}.")}
        language = get_language() if get_language() in written else next(iter(written), "")
        return written.get(language, ""), language
