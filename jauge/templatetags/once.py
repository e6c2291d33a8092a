"""Parts of pages that depend on the language and a few settings alone. Django's `cache` tag hashes and unpickles."""

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token
from django.templatetags import i18n
from django.utils.translation import get_language

register = template.Library()


class _Once(template.Node):
    def __init__(self, nodelist: NodeList, varies_on: list[FilterExpression]) -> None:
        self.nodelist, self.varies_on, self.drawn = nodelist, varies_on, dict[object, str]()

    def render(self, context: template.Context) -> str:
        # The first of a context's layers lasts for one rendering, so this does not follow a `language` tag.
        base = context.dicts[0]
        language = base.get("_language") or base.setdefault("_language", get_language())
        key = (language, context.autoescape, *(value.resolve(context) for value in self.varies_on))
        if key not in self.drawn:
            self.drawn[key] = self.nodelist.render(context)
        return self.drawn[key]


@register.tag
def once(parser: Parser, token: Token) -> _Once:
    """`{% once a b %}…{% endonce %}` is drawn once for each language and each value of its arguments."""
    nodelist = parser.parse(("endonce",))
    parser.delete_first_token()
    return _Once(nodelist, [parser.compile_filter(name) for name in token.split_contents()[1:]])


@register.tag
def translate(parser: Parser, token: Token) -> template.Node:
    """Django's own, but a plain text is looked up once for each language."""
    node, words = i18n.do_translate(parser, token), token.split_contents()
    if len(words) != 2 or words[1][0] not in "\"'" or words[1][-1] != words[1][0]:
        return node
    node.token, node.origin = token, parser.origin  # type: ignore[assignment]
    return _Once(NodeList([node]), [])
