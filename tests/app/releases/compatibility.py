"""Finds what a client that was written against one OpenAPI document would miss in another."""

import json
import re

UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def breaks(old, new):
    found = []
    for path, methods in old["paths"].items():
        for method, before in methods.items():
            after = new["paths"].get(path, {}).get(method)
            found += [f"{method} {path}: {what}" for what in (_operation(before, after) if after else ["is gone"])]
    sent, received = (_reachable(old, part) for part in ("requestBody", "responses"))
    for name, before in old["components"]["schemas"].items():
        after = new["components"]["schemas"].get(name)
        changes = _model(before, after, name in sent, name in received) if after else ["is gone"]
        found += [f"{name}: {what}" for what in changes]
    return found


def _operation(before, after):
    if before["operationId"] != after["operationId"]:
        yield "has another operation id"
    old, new = ({each["name"]: each for each in op.get("parameters", [])} for op in (before, after))
    for name, parameter in new.items():
        if parameter.get("required") and not old.get(name, {}).get("required"):
            yield f"needs {name}"
    for name, parameter in old.items():
        if name not in new or not _fits(parameter["schema"], new[name]["schema"]):
            yield f"takes less for {name}"
    for status, answer in before["responses"].items():
        if status not in after["responses"]:
            yield f"lacks the answer {status}"
        elif not _bodies_fit(answer, after["responses"][status]):
            yield f"has another body in the answer {status}"
    if not _bodies_fit(before.get("requestBody", {}), after.get("requestBody", {})):
        yield "takes another body"


def _bodies_fit(before, after):
    old, new = before.get("content", {}), after.get("content", {})
    return all(media in new and _fits(old[media]["schema"], new[media]["schema"]) for media in old)


def _model(before, after, sent, received):
    for name, field in before.get("properties", {}).items():
        if name not in after["properties"]:
            yield f"lacks {name}"
        elif not _fits(field, after["properties"][name]) or field.get("default") != after["properties"][name].get(
            "default"
        ):
            yield f"has changed {name}"
    old, new = set(before.get("required", [])), set(after.get("required", []))
    yield from (f"needs {name}" for name in sorted(new - old) if sent)
    yield from (f"may leave out {name}" for name in sorted(old - new) if received)


def _fits(old, new):
    """Whether all that the old schema allows is still allowed."""
    olds, news = (schema.get("anyOf") or schema.get("oneOf") or [schema] for schema in (old, new))
    if olds != [old] or news != [new]:
        return all(any(_fits(one, other) for other in news) for one in olds)
    return (
        all(old.get(key) == new.get(key) for key in ("$ref", "type", "const"))
        and set(old.get("enum", [])) <= set(new.get("enum", old.get("enum", [])))
        and all(key in old and old[key] <= new[key] for key in UPPER_LIMITS if key in new)
        and all(key in old and old[key] >= new[key] for key in LOWER_LIMITS if key in new)
        and all(
            _fits(old[key], new.get(key, {}))
            for key in ("items", "additionalProperties")
            if isinstance(old.get(key), dict)
        )
    )


def _reachable(document, part):
    names, pending = set(), [op.get(part) for methods in document["paths"].values() for op in methods.values()]
    while pending:
        for name in set(re.findall(r"#/components/schemas/(\w+)", json.dumps(pending.pop()))) - names:
            names.add(name)
            pending.append(document["components"]["schemas"][name])
    return names
