"""The API page, made from the package's own signatures and docstrings."""

import html
import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cached_property
from types import ModuleType

from markdown_it import MarkdownIt

from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.units import Quantity


def _argument(owner: object, parameter: inspect.Parameter) -> str:
    default = parameter.default
    if default is parameter.empty:
        return str(parameter.replace(annotation=parameter.empty))
    field = getattr(owner, "__dataclass_fields__", {}).get(parameter.name)
    if field and "regional" in field.metadata:
        return f"{parameter.name}=<the region's>"
    if field and repr(default) == "<factory>":
        default = field.default_factory()
    text = show(default) if isinstance(default, Quantity) else getattr(default, "__name__", repr(default))
    return f"{parameter.name}={text if len(text) <= 60 else '…'}"  # a long default is described in the docstring


def _signature(function: Callable[..., object]) -> str:
    arguments: list[str] = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind == parameter.KEYWORD_ONLY and not any(each.startswith("*") for each in arguments):
            arguments.append("*")
        if parameter.name != "self" and not parameter.name.startswith("_"):
            arguments.append(_argument(function, parameter))
    return f"({', '.join(arguments)})"


def _entry(anchor: str, heading: str, item: object, more: str = "") -> str:
    text = MarkdownIt("commonmark", {"html": False}).render(inspect.getdoc(item) or "")
    return f'<dt id="{anchor}"><code>{html.escape(heading)}</code></dt><dd>{text}{more}</dd>'


def _class_entry(anchor: str, name: str, kind: type) -> str:
    if issubclass(kind, Exception):
        return _entry(anchor, name, kind)
    names = [item.name for item in fields(kind)] if is_dataclass(kind) else list(getattr(kind, "_fields", ()))
    members = [
        _entry(
            f"{anchor}.{member}",
            f".{member}" + ("" if isinstance(item, property | cached_property) else _signature(getattr(kind, member))),
            item,
        )
        for member, item in vars(kind).items()
        if not member.startswith("_") and member not in names and isinstance(item, _MEMBERS) and item.__doc__
    ]
    # A class that checks its fields is for users to make. Any other dataclass is a result.
    if names and not hasattr(kind, "__post_init__"):
        public = ", ".join(f"<code>{each}</code>" for each in names if not each.startswith("_") and each != "si")
        return _entry(anchor, name, kind, f"<p>Fields: {public}.</p>" * bool(public) + f"<dl>{''.join(members)}</dl>")
    return _entry(anchor, name + _signature(kind), kind, f"<dl>{''.join(members)}</dl>")


_MEMBERS = (property, cached_property, classmethod, staticmethod, type(_entry))


def manual(module: ModuleType) -> Output:
    """A module's public functions, classes and constants."""
    items = {name: getattr(module, name) for name in module.__all__}
    anchors = {name: f"{module.__name__}.{name}" for name in items}
    entries = [
        _entry(anchors[name], name + _signature(item), item) for name, item in items.items() if inspect.isfunction(item)
    ]
    entries += [_class_entry(anchors[name], name, item) for name, item in items.items() if inspect.isclass(item)]
    constants = (f"{name} = {item!r}" for name, item in items.items() if name.isupper() and not callable(item))
    entries += [f"<dt><code>{html.escape(text)}</code></dt><dd></dd>" for text in constants]
    return Output(f'<dl class="pbpd-manual">{"".join(entries)}</dl>', ", ".join(items))
