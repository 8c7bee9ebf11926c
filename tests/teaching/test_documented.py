import inspect
import re

from pbpd_lab import Building, teaching


def public_callables():
    for item in (Building, *(getattr(teaching, name) for name in teaching.__all__)):
        yield item
        if inspect.isclass(item):
            members = (getattr(item, name, None) for name in vars(item) if not name.startswith("_"))
            yield from (each for each in members if inspect.isfunction(each) or inspect.ismethod(each))


def test_every_public_function_class_and_method_lists_its_parameters():
    missing = {}
    for item in public_callables():
        heads = re.findall(r"^- (`.*?`):", inspect.getdoc(item) or "", re.MULTILINE)
        listed = set(re.findall(r"\w+", " ".join(heads)))
        if names := set(inspect.signature(item).parameters) - listed - {"self"}:
            missing[item.__qualname__] = names
    assert missing == {}
