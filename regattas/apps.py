from django.apps import AppConfig


class RegattasConfig(AppConfig):
    name = "regattas"

    def ready(self) -> None:
        from certificates import extensions
        from regattas import services
        from regattas.overall.tables import results_of_boat

        extensions.ending_listeners.append(services.committees_tell)
        extensions.restoration_listeners.append(services.committees_tell_restored)
        extensions.result_finders.append(results_of_boat)
        extensions.fleet_finders.append(services.coming_fleets)
        extensions.committee_checks.append(services.runs_a_race_with)
