"""What an order's status means for planning."""

import re
from typing import Literal

Status = Literal["open", "closed", "doubtful"]

# SAP lists codes, in the language of the log-on. PDLV is partly delivered, and so is open.
SAP_CLOSED = frozenset({"TECO", "DLV", "CLSD", "DLFL", "DLT", "DLID", "TABG", "GLFT", "ABGS", "LÖVM", "LÖKZ"})
SAP_OPEN = frozenset({"CRTD", "REL", "PREL", "EROF", "FREI", "TFRE"})
SAP_DOUBTFUL = frozenset({"CNF", "LKD", "RÜCK", "SPER"})
INVENTREE: dict[str, Status] = {"10": "open", "20": "open", "30": "closed", "40": "closed"}
CODES: dict[str, dict[str, Status]] = {"buildstatus": INVENTREE, "docstatus": {"0": "open", "1": "open", "2": "closed"}}
"""By header: InvenTree's, and ERPNext's."""

NOT_YET = re.compile(
    r"\b(?:not|nicht|part(?:ly|ial\w*)|un\w+ed|in(?:complete|\b)|teil\w*|to (?:do|be))|^(?:未|部分|待)"
)
CLOSED = re.compile(
    r"\b(?:done|complete|finish|closed|cancel|void|abort|deleted|delivered|shipped|rejected|erledigt|fertig(?!ung)"
    r"|(?:ab)?geschlossen|beendet|storn|abgebrochen|geliefert|gelöscht)|完[成工]|结[案束]|关闭|取消|作废"
)
OPEN = re.compile(
    r"\b(?:open|new|draft|confirm|plan|releas|pending|progress|process|production|start|submit|ready|schedul|active"
    r"|wait|stock|offen|neu|entwurf|bestätigt|geplant|fest|freigegeben|laufend|fertigung|bereit)|中|下达|确认|计划|草稿"
)


def status_of(cell: str, header: str) -> Status:
    """`doubtful` is on hold, stopped, or a word that we do not know. `header` is a header's word."""
    codes, text = set(cell.upper().split()), cell.lower().replace("_", " ")
    if codes & SAP_CLOSED:
        return "closed"
    if codes & SAP_DOUBTFUL:
        return "doubtful"
    if coded := CODES.get(header, {}).get(cell):
        return coded
    if codes & SAP_OPEN or NOT_YET.search(text):
        return "open"
    return "closed" if CLOSED.search(text) else "open" if OPEN.search(text) else "doubtful"
