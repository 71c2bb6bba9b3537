"""machine.xml, with the parts, packages and vision settings beside it."""

import re
from collections import defaultdict
from functools import cached_property

from planning.formats.machines.files import about, base_name
from planning.formats.machines.model import Files, made_unique
from planning.formats.machines.openpnp.document import Document, Element
from planning.formats.machines.openpnp.feeders import Feeder, exchangeable, loaded_feeders
from planning.formats.packages.bodies import body_of
from planning.formats.upload import Unreadable, listing

ROOT = re.compile(rb"<openpnp-([a-z-]+)[\s/>]")
KINDS = ("machine", "parts", "packages", "vision-settings")
"""Each is in a file of that name."""


def kind_of(content: bytes) -> str:
    """Such as `machine` or `job`; empty for what is not OpenPnP's."""
    start = content[:4000]
    found = start.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<") and ROOT.search(start)
    return found[1].decode() if found else ""


def configuration_files(files: Files) -> Files:
    """Under their usual names. A configuration folder also holds backups, which lie deeper or are named otherwise."""
    found = {}
    for kind in KINDS:
        ranked = defaultdict(list)
        for name, content in files.items():
            if kind_of(content) == kind:
                ranked[name.count("/"), base_name(name) != f"{kind}.xml"].append(name)
        if ranked:
            first, *others = names = ranked[min(ranked)]
            if any(files[other] != files[first] for other in others):
                raise Unreadable(f"send one configuration at a time; these differ: {listing(names)}")
            found[f"{kind}.xml"] = files[first]
    return found


def _by_id(elements: list[Element]) -> dict[str, Element]:
    return {element.get("id"): element for element in elements}


def _by_any_case(elements: list[Element]) -> dict[str, Element]:
    """OpenPnP looks parts and packages up so."""
    return {element.get("id").upper(): element for element in elements}


class Configuration:
    def __init__(self, files: Files) -> None:
        self.documents = {name: Document(name, content) for name, content in files.items()}
        self.machine = self._root("machine").one("machine")
        self.head = self.machine.one("heads/head")
        self.in_file_order = self.head.all("nozzles/nozzle")
        self.nozzles = sorted(self.in_file_order, key=lambda nozzle: nozzle.get("name"))
        """In the order in which they pick and place, which is how our heads are numbered."""
        if not self.nozzles:
            raise Unreadable("machine.xml: the first head has no nozzle")
        # The oldest files have each nozzle's tips within it, where their ids may repeat.
        tips = self.machine.all("nozzle-tips/nozzle-tip") + self.head.all("nozzles/*/nozzle-tips/*")
        self.tips = dict(zip(made_unique(tip.get("id") for tip in tips), tips, strict=True))
        self.parts = _by_any_case(self._root("parts").all("part"))
        self.packages = _by_any_case(self._root("packages").all("package"))
        self._vision_settings = _by_id(self._root("vision-settings").all("vision-settings"))
        self.alignment = self.machine.one("part-alignments/part-alignment")
        self.processor = self.machine.one("pnp-job-processor")
        with about("machine.xml"):
            self.feeders = list(loaded_feeders(self.machine))

    def _root(self, kind: str) -> Element:
        document = self.documents.get(f"{kind}.xml")
        return document.root if document else Element("")

    @cached_property
    def lists_parts(self) -> bool:
        return {"parts.xml", "packages.xml"} <= self.documents.keys()

    def part(self, id: str) -> Element:
        return self.parts.get(id.upper(), Element(""))

    def part_id(self, id: str) -> str:
        """As parts.xml spells it."""
        return self.part(id).get("id", id)

    def package(self, part: str) -> Element:
        return self.packages.get(self.part(part).get("package-id").upper(), Element(""))

    def tips_of_nozzle(self, nozzle: Element) -> list[str]:
        """In the machine's order, as are those of a part."""
        listed, within = nozzle.strings("compatible-nozzle-tip-ids"), nozzle.all("nozzle-tips/*")
        return [id for id, tip in self.tips.items() if id in listed or tip in within]

    def tips_of_part(self, part: str) -> list[str]:
        """All of them, for a part that the files do not describe."""
        if not (package := self.package(part)):
            return list(self.tips)
        listed = package.strings("compatible-nozzle-tip-ids")
        return [
            id
            for id, tip in self.tips.items()
            if id in listed
            or package.get("id") in tip.strings("compatible-package-ids")
            or (tip.flag("allow-incompatible-packages", False) and not self.machine.one("nozzle-tips"))
        ]

    @cached_property
    def mounted(self) -> list[str | None]:
        """The tip that is on each nozzle now."""
        mounted: list[str | None] = []
        for nozzle in self.nozzles:
            free = (id for id in self.tips_of_nozzle(nozzle) if id not in mounted)
            mounted.append(
                next((id for id in free if self.tips[id].get("id") == nozzle.get("current-nozzle-tip-id")), None)
            )
        return mounted

    @property
    def has_changer(self) -> bool:
        return all(nozzle.flag("changer-enabled", False) for nozzle in self.nozzles)

    @cached_property
    def camera(self) -> Element:
        """The one that looks up, if parts are aligned at all."""
        cameras = (camera for camera in self.machine.all("cameras/camera") if camera.get("looking") == "Up")
        return next(cameras, Element("")) if self.alignment.flag("enabled", False) else Element("")

    def is_aligned(self, part: str) -> bool:
        holders = self.part(part), self.package(part), self.alignment
        id = next(filter(None, (holder.get("bottom-vision-id") for holder in holders)), "")
        settings = self._vision_settings.get(id) or self._older_settings.get(part, Element(""))
        return bool(self.camera) and settings.flag("enabled", True)

    @cached_property
    def _older_settings(self) -> dict[str, Element]:
        entries = self.alignment.all("part-settings-by-part-id/entry")
        return {entry.one("string").text: entry.one("part-settings") for entry in entries}

    def banks_like(self, bank: str) -> list[str]:
        """Those that its reel may move to, itself included."""
        return self._groups.get(bank, [bank])

    @cached_property
    def _groups(self) -> dict[str, list[str]]:
        def is_narrow(part: str) -> bool:
            return bool((body := body_of(self.part(part).get("package-id"))) and body.tape == 8)

        groups = (sorted(feeder.bank for feeder in group) for group in exchangeable(self.feeders, is_narrow))
        return {bank: group for group in groups for bank in group}

    @cached_property
    def feeders_of(self) -> dict[str, list[Feeder]]:
        """For each part; first the one that plans pick it from, which has the highest priority and is most central."""
        centre = self.camera.location("head-offsets").at
        found = defaultdict(list)
        for feeder in sorted(self.feeders, key=lambda feeder: (-feeder.priority, abs(feeder.at - centre))):
            found[self.part_id(feeder.part)].append(feeder)
        return dict(found)
