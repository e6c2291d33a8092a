from django.apps import AppConfig


class RegattasConfig(AppConfig):
    name = "regattas"

    def ready(self) -> None:
        from certificates import extensions
        from regattas import services

        extensions.ending_listeners.append(services.committees_tell)
        extensions.restoration_listeners.append(services.committees_tell_restored)
        extensions.committee_checks.append(services.runs_a_race_with)
