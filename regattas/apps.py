from django.apps import AppConfig


class RegattasConfig(AppConfig):
    name = "regattas"

    def ready(self) -> None:
        from certificates import extensions
        from regattas import services

        extensions.ending_listeners.append(services.committees_tell)
        extensions.committee_checks.append(services.runs_a_race_with)
