from django.apps import AppConfig


class MeasurersConfig(AppConfig):
    name = "measurers"

    def ready(self) -> None:
        from certificates import extensions
        from measurers import inspections, visits

        extensions.declaration_listeners.append(visits.declaration_moved)
        extensions.closing_listeners.append(visits.record_closed)
        extensions.inspector_checks.append(inspections.has_inspected)
