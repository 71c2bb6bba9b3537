"""The fields of a list of parts and of a list of orders, with the headers that ERP systems give them."""

from planning.formats.cad.columns import PART_HEADERS, PART_STEMS
from planning.formats.tables.headers import Vocabulary

_QUANTITY = r"(?:qty|quantity|menge|anzahl|st(?:ü|ue)ckzahl|items|数量?)"
_MADE = (
    r"(?:produced|manufactured|finished|completed?|delivered|received|confirmed|yield|built|made|done"
    r"|goodsreceipt|rückgemeldete?|hergestellte?|已交货|gut|ist|gefertigte?|fertig(?:gestellte?)?"
    r"|geliefert\w?|produzierte?|完[工成]|入库|已(?:生产|完[工成]|入库))"
)
_TO_MAKE = r"(?:to(?:produce|manufacture|build|make))"
_LEFT = r"(?:remaining|open|outstanding|pending|balance|left|rest|offene?|剩余|未完[工成]?)"
CLOSING_FLAGS = (
    "cancelled", "canceled", "closed", "deletionflag", "storniert", "erledigt", "abgeschlossen", "löschvormerkung",
)  # fmt: skip
"""Headers under which a yes ends the order."""
ORDERS = Vocabulary(
    "table of orders",
    {
        "id": "id order orderid orderno workorder job jobno lot reference prodorderno name no auftrag referenz aufno",
        "board": "board boardid product assembly pcb itemtomanufacture productionitem itemno sourceno materialno "
        "material itemcode item partipn ipn part partno partname productid matno plnbez",
        "quantity": "quantity qty boards count amount gamng psmng",
        "done": "done deliveredquantity quantitydelivered deliveredqty geliefertemenge gwemg wemng",
        "remaining": "remaining outstanding open offen rest",
        "status": "status state statustext statuslabel sttxt stage " + " ".join(CLOSING_FLAGS),
        "due": "due duedate duetime dueat deadline datedeadline expecteddeliverydate targetdate targetcompletiondate "
        "basicfinishdate deliverydate fälligkeitsdatum frist liefertermin eckendtermin 交期 交货日期 gltrp "
        "requireddate requesteddeliverydate datedue lieferdatum wunschtermin",
        "release": "release notbefore earlieststart",
        "line_number": "lineno zeilenno",
        "late_cost_per_hour": "latecostperhour latecost",
        "lines": "lines line",
        "split": "split",
    },
    required=("board",),
    any_of=("quantity", "remaining"),
    stems={
        "id": r"(?:prod(?:uction)?|manufacturing|work|build|fertigungs|produktions)?(?:order|auftrags?|wo|mo|fa)"
        r"(?:no|nummer|id|ref(?:erence)?)?|(?:生产|制造)?(?:工单|订单|单)编?号?",
        "board": r"(?:product|item|part|material|artikel|produkt|baugruppe|platine|leiterplatte|herkunfts"
        r"|产品|物料|成品)(?:no|nummer|code|name|internalreference|displayname"
        r"|(?:detail|id)?(?:name|ipn)|description|编码|编号|名称|料?号)?|zu\w+(?:artikel|produkt)|sku",
        "done": rf"(?:already|bereits|total)?{_QUANTITY}?{_MADE}{{1,2}}{_QUANTITY}?(?:sofar|todate|outputs)?"
        rf"|(?:del|conf|gr|we|gel|shipped){_QUANTITY}|{_QUANTITY}shipped",
        "remaining": rf"{_QUANTITY}{_LEFT}{_TO_MAKE}?|{_LEFT}(?:order|bestellungs|auftrags)?{_QUANTITY}"
        rf"|(?:still|left|remaining){_TO_MAKE}|nochzu(?:fertigen|produzieren|liefern)",
        "quantity": rf"(?:total|order|ordered|target|planned|build|product|produce|production|auftrags|gesamt|soll"
        r"|required|(?:her)?zu\w+|计划|订单|生产){0,2}"
        rf"(?!items){_QUANTITY}(?:ordered|required|planned|{_TO_MAKE})?",
        "status": r"(?!\w*(?:compon|komponent|material|availab|reserv|pay|user|anwender|activit|custom))"
        r"\w*(?:status|zustand|状态)",
        "due": r"(?:due|need|needed|required|want|promised?|ship|deliver)(?:by|on|date)\w*|fällig\w*"
        r"|(?:end|wunsch|geplanterliefer)?termin"
        r"|eckende|terminiertesende|基本完成日期"
        r"|(?:planned|sched(?:uled)?|basic|bsc)(?:end|fin(?:ish)?)(?:date)?|(?:finish|end(?:ing)?)date(?:time)?"
        r"|计划完[成工]\w*|截止\w*",
    },
    several=frozenset({"id", "board", "status"}),
    loose=frozenset({"name", "lot", "count", "amount"}),
)

_PART_FIELDS = {
    "value": "value val comment wert 值 参数",
    "package": PART_HEADERS["package"],
    "feeder_width": "feederwidth tapewidth tape feeder gurtbreite 料带宽度",
    "size": "size bodysize",
    "nozzles": "nozzles nozzle",
    "layer": "layer",
    "max_feeders": "maxfeeders",
    "manual": "manual byhand handplaced",
    "supply": "supply",
    "vision": "vision",
    "speed": "speed",
    "single_reel": "singlereel",
    "attrition": "attrition",
    "leader": "leader",
    "per_reel": "perreel reelqty reelquantity qtyperreel quantityperreel partsperreel",
    "stock": "stock instock totalinstock totalstock onhand quantityonhand qtyonhand actualqty balanceqty inventory "
    "unrestricted bestand lagerbestand 库存 库存数量 remainingquantity inventoriedquantity quantity qty amount "
    "menge 数量 labst",
    "description": "description desc beschreibung 描述",
}
PARTS = Vocabulary(
    "part library",
    {
        "id": "id partid part partno pn internalpartno ipn internalreference internereferenz defaultcode itemcode "
        "itemno no item materialno material mpn manufacturerpartno lcsc lcscpartno sku name partname product matno",
        "mpn": "",
        **_PART_FIELDS,
    },
    required=("id",),
    any_of=tuple(_PART_FIELDS),
    stems={
        "id": PART_STEMS["ipn"] + "|partdetailname|artikel|物料|produkt",
        "package": PART_STEMS["package"],
        "stock": r"(?!\w*(?:min|max|safety|melde|sicher|reorder|reserv|alloc|forecast|value|wert|location|uom|id$"
        r"|block|sperr|transit|opening|anfangs|maintain|inspection|unit$|安全|最[低高]))"
        r"(?:\w*(?:stock|onhand|bestand|库存|unrestricted)(?:qty|quantity|level|use|量)?|(?:qty|quantity)?available\w*"
        r"|freiverwendbar|anzahl|stückzahl|(?:vorrätige|tatsächliche|verfügbare)menge|现存量|(?:qty|quantity)onreel)",
        "mpn": PART_STEMS["mpn"],
    },
    several=frozenset({"id"}),
    loose=frozenset({"amount"}),
)
