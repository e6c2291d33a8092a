"""The OpenAPI schema as a page of our own. Swagger UI has serious accessibility findings."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from ninja import NinjaAPI
from ninja.openapi.docs import DocsBase


def _type(schema: dict[str, Any]) -> str:
    if "$ref" in schema:
        return str(schema["$ref"].rpartition("/")[2])
    if "anyOf" in schema or "enum" in schema:
        return " | ".join(schema.get("enum") or map(_type, schema["anyOf"]))
    return (
        f"{_type(schema['items'])}[]" if "items" in schema else str(schema.get("format") or schema.get("type", "any"))
    )


def _operation(path: str, method: str, about: dict[str, Any]) -> dict[str, Any]:
    replies = about["responses"].items()
    return {
        "path": path,
        "method": method.upper(),
        "description": about.get("description", ""),
        "can_be_tried": method == "get" and "{" not in path,
        "parameters": [{**parameter, "type": _type(parameter["schema"])} for parameter in about["parameters"]],
        "replies": [(status, _type(reply["content"]["application/json"]["schema"])) for status, reply in replies],
    }


class SchemaPage(DocsBase):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        schema = api.get_openapi_schema()
        context = {
            "about": schema["info"],
            "operations": [
                _operation(path, *each) for path, methods in schema["paths"].items() for each in methods.items()
            ],
            "shapes": [
                (
                    name,
                    [(key, _type(field), field.get("description", "")) for key, field in shape["properties"].items()],
                )
                for name, shape in sorted(schema["components"]["schemas"].items())
            ],
        }
        return render(request, "api.html", context)
