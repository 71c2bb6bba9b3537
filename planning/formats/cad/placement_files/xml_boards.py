"""OpenPnP boards and IPC-2581 designs."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element

from planning.formats.cad.components import described
from planning.formats.cad.sides import layer_named
from planning.formats.cad.source import Format, Layer, Row, Source
from planning.formats.packages.mounting import stated_mounting
from planning.formats.parts.component import Component
from planning.formats.parts.marks import says_no, says_yes
from planning.formats.tables.numerals import MILLIMETRES, Unit, read_angle, read_length, unit_named
from planning.formats.tables.xml_tree import parse_xml
from planning.formats.upload import MAX_CELL, Unreadable, listing, quoted

OPENPNP = Format("openpnp", "from_bottom", "never")
IPC_2581 = Format("ipc-2581", "from_bottom", "never")


def read_xml(text: str) -> Source:
    root = parse_xml(text)
    if root.tag == "openpnp-board":
        return _openpnp(root)
    if root.tag == "IPC-2581":
        return _ipc_2581(root)
    raise Unreadable(f"the XML is neither an OpenPnP board nor IPC-2581: its root is {quoted(root.tag)}")


@contextmanager
def _about(ref: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise Unreadable(f"component {quoted(ref)}: {error}") from None


def _text(element: Element, name: str) -> str:
    return " ".join(element.get(name, "")[:MAX_CELL].split())


def _unit(name: str) -> Unit:
    if unit := unit_named(name):
        return unit
    raise Unreadable(f"{quoted(name)} is not a unit that we know")


def _point(location: Element | None, unit: Unit) -> tuple[float, float]:
    if location is None:
        raise ValueError("it has no location")
    x, y = (read_length(_text(location, axis)) for axis in "xy")
    return x[0] * MILLIMETRES[x[1] or unit], y[0] * MILLIMETRES[y[1] or unit]


def _openpnp(root: Element) -> Source:
    rows, units = [], []
    for placement in root.iterfind("placements/placement"):
        ref, part, location = _text(placement, "id"), _text(placement, "part-id"), placement.find("location")
        with _about(ref):
            if location is None:
                raise ValueError("it has no location")
            unit = _unit(location.get("units", "Millimeters"))
            units.append(unit)
            fit = placement.get("type") not in ("Ignore", "Fiducial") and not says_no(_text(placement, "enabled"))
            rotation = read_angle(location.get("rotation", "0"))
            layer = layer_named(placement.get("side", "Top")) or "inner"
            component = Component(part, numbers=(("mpn", part),), fit=None if fit else False)
            rows.append(Row(ref, *_point(location, unit), rotation, layer, component))
    return Source(OPENPNP, rows, units)


def _ipc_2581(root: Element) -> Source:
    header = root.find("Ecad/CadHeader")
    unit = _unit("" if header is None else header.get("units", ""))
    sides = {layer.get("name"): layer_named(layer.get("side", "")) for layer in root.iterfind("Ecad/CadData/Layer")}
    steps = [step for step in root.iterfind("Ecad/CadData/Step") if step.find("Component") is not None]
    bom, rows, warnings = dict(_ipc_bom(root)), [], []
    for element in steps[0].iterfind("Component") if steps else ():
        ref, part, layer_name = _text(element, "refDes"), _text(element, "part"), _text(element, "layerRef")
        layer: Layer = sides.get(layer_name) or layer_named(layer_name) or "inner"
        listed = bom.get(ref, Component())
        own = {
            _text(found, "name").lower(): _text(found, "value") for found in element.iterfind("NonstandardAttribute")
        }
        component = listed._replace(
            value=own.get("value") or listed.value or part,
            package=_text(element, "packageRef"),
            device=part,
            mounting=stated_mounting(element.get("mountType", "")),
        )
        with _about(ref):
            x, y = _point(element.find("Location"), unit)
            rows.append(Row(ref, x, y, _ipc_rotation(element, layer), layer, component))
    _number_by_device(rows)
    if len(steps) > 1:
        warnings.append(f"only the first step was read, not {listing(step.get('name') for step in steps[1:])}")
    if root.find("Ecad/CadData/Step/StepRepeat") is not None:
        warnings.append("the file's step and repeat was not read; give the board a `panel`")
    return Source(IPC_2581, rows, [unit], warnings=warnings)


def _number_by_device(rows: list[Row]) -> None:
    """`part` is a house number, unless the design uses it for several values or packages."""
    uses = Counter(
        device for device, _, _ in {(r.component.device, r.component.value, r.component.package) for r in rows}
    )
    for row in rows:
        if uses[row.component.device] == 1:
            row.component = row.component._replace(numbers=(*row.component.numbers, ("ipn", row.component.device)))


def _ipc_rotation(component: Element, layer: Layer) -> float:
    """A footprint is turned and then mirrored. One on the bottom that is not mirrored was turned as the top sees it."""
    transform = component.find("Xform")
    rotation = 0.0 if transform is None else read_angle(transform.get("rotation", "0"))
    mirrored = transform is not None and says_yes(_text(transform, "mirror"))
    return 180 - rotation if layer == "bottom" and not mirrored else rotation


def _ipc_bom(root: Element) -> Iterator[tuple[str, Component]]:
    for item in root.iterfind("Bom/BomItem"):
        facts = {
            _text(fact, "textualCharacteristicName").lower(): _text(fact, "textualCharacteristicValue")
            for fact in item.iterfind("Characteristics/Textual")
        }
        component = described({"description": _text(item, "description")} | facts)
        for ref in item.iterfind("RefDes"):
            yield (
                _text(ref, "name"),
                component._replace(fit=False if says_no(_text(ref, "populate")) else component.fit),
            )
