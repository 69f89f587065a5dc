from typing import Any

from django import template
from django.template.loader_tags import BlockNode

register = template.Library()


@register.simple_tag(takes_context=True)
def study_block(context: template.Context, study: str, name: str, values: dict[str, Any]) -> str:
    """One block of a study's page, so that a report says just what the page says."""
    assert context.template
    page = context.template.engine.get_template(f"studies/{study}.html")
    blocks = (node for node in page.nodelist.get_nodes_by_type(BlockNode) if isinstance(node, BlockNode))
    [block] = (node for node in blocks if node.name == name)
    with context.push(values), context.render_context.push_state(page):
        return block.nodelist.render(context)
