"""What an order's status means for planning."""

import re
from typing import Literal

from planning.formats.erp.columns import CLOSING_FLAGS
from planning.formats.parts.marks import says_no, says_yes

Status = Literal["open", "closed", "doubtful"]

# SAP lists codes, in the language of the log-on. PDLV is partly delivered, and so is open.
SAP_CLOSED = frozenset({"TECO", "DLV", "CLSD", "DLFL", "DLT", "DLID", "TABG", "GLFT", "ABGS", "LÖVM", "LÖKZ"})
SAP_OPEN = frozenset({"CRTD", "REL", "PREL", "EROF", "FREI", "TFRE"})
SAP_DOUBTFUL = frozenset({"CNF", "LKD", "RÜCK", "SPER"})
INVENTREE: dict[str, Status] = {"10": "open", "20": "open", "30": "closed", "40": "closed"}
CODES: dict[str, dict[str, Status]] = {"buildstatus": INVENTREE, "docstatus": {"0": "open", "1": "open", "2": "closed"}}
"""By header: InvenTree's, and ERPNext's."""

NOT_YET = re.compile(
    r"\b(?:not|nicht|part(?:ly|ial\w*)|un\w+ed|in(?:complete|\b)|teil\w*|to (?:do|be)|ready to|almost|nearly"
    r"|fertigen\b)|^(?:尚?未|没有|部分|待)|\b\d\d? ?%"
)
# These speak of a step on the way, or of a wish.
OF_A_STEP = re.compile(r"\b(?:material|kit|component|pick|setup|request)")
CANCELLED = re.compile(r"cancell?ed\b|storniert")
CLOSED = re.compile(
    r"\b(?:done|complete|finish|closed|cancel|void|abort|deleted|delivered|shipped|rejected|erledigt|fertig(?!ung)"
    r"|produced|built|finali[sz]ed|withdrawn|annulliert|gefertigt|ausgeliefert"
    r"|(?:ab)?geschlossen|beendet|storn|abgebrochen|geliefert|gelöscht)|完[成工]|结[案束]|关闭|取消|作废"
)
OPEN = re.compile(
    r"\b(?:open|new|draft|confirm|plan|releas|pending|progress|process|production|start|submit|ready|schedul|active"
    r"|wait|stock|offen|neu|entwurf|bestätigt|geplant|fest|freigegeben|laufend|fertigung|bereit)|中|下达|确认|计划|草稿"
)


def status_of(cell: str, header: str) -> Status:
    """`doubtful` is on hold, stopped, or a word that we do not know. `header` is a header's word."""
    codes, text = set(re.findall(r"\w+", cell.upper())), cell.lower().replace("_", " ")
    if codes & SAP_CLOSED:
        return "closed"
    if codes & SAP_DOUBTFUL:
        return "doubtful"
    if coded := CODES.get(header, {}).get(cell):
        return coded
    if header in CLOSING_FLAGS:
        return "closed" if says_yes(cell) else "open" if says_no(cell) else "doubtful"
    if CANCELLED.match(text):
        return "closed"
    if codes & SAP_OPEN or NOT_YET.search(text):
        return "open"
    if CLOSED.search(text):
        return "doubtful" if OF_A_STEP.search(text) else "closed"
    return "open" if OPEN.search(text) else "doubtful"
