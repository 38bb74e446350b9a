"""The mail that takes an order to its supplier."""

import hashlib
import re
from dataclasses import dataclass

from planner.alerts.messages import Attachment, Message, new_id
from planner.errors import Refusal
from planner.presenting.words import count, one_line
from planner.presenting.workbook import XLSX
from planner.purchasing import pdf
from planner.purchasing.document import Document
from planner.purchasing.order import PurchaseOrder
from planner.purchasing.revisions import contents_of

ADDRESS = re.compile(r"[\w.%+'=-]+@[a-z0-9-]+(\.[a-z0-9-]+)+", re.ASCII | re.IGNORECASE)


@dataclass(frozen=True)
class Letter:
    document: Document
    sender: str
    message: Message
    cautions: list[str]
    """For the buyer alone."""

    @property
    def envelope(self) -> dict[str, str]:
        return {
            "From": self.sender,
            "To": ", ".join(self.message.recipients or ()),
            "Subject": self.message.title,
            "Attached": ", ".join(file.name for file in self.message.attachments),
        }

    @property
    def version(self) -> str:
        return version_of(self.document.order)


def write_letter(order: PurchaseOrder, sender: str) -> Letter:
    document = Document(order)
    recipients, on_paper = _recipients(order), pdf.as_pdf(document)
    attachments = (
        Attachment(order.file_name("pdf"), pdf.MEDIA_TYPE, on_paper.content),
        Attachment(order.file_name("xlsx"), XLSX, document.as_xlsx()),
    )
    subject, text = _subject(document), _text(document)
    message = Message(new_id(), "order.sent", subject, text, recipients, attachments)
    cautions = [*order.cautions, *on_paper.cautions]
    if not order.company:
        cautions.append("The order does not say whom it is from. Set the preference company.")
    if not (order.recorded_by or order.mails):
        cautions.append("This order was not recorded here, so the supplier may have it already.")
    return Letter(document, sender, message, cautions)


def version_of(order: PurchaseOrder) -> str:
    """Changes with all that a letter says, and with each sending."""
    said = order.version, contents_of(order), order.email, order.company, len(order.mails)
    return hashlib.sha256(repr(said).encode()).hexdigest()[:16]


def _recipients(order: PurchaseOrder) -> list[str]:
    typed = [each.strip() for each in re.split("[,;]", order.email or "") if each.strip()]
    addresses = [re.sub(r".*<(.*)>", r"\1", each) for each in typed]
    if addresses and all(map(ADDRESS.fullmatch, addresses)):
        return addresses
    cause = f'has the address "{order.email}", which is not one' if typed else "has no address"
    raise Refusal(
        f"{order.source} {cause}. Nothing was sent.\n"
        "Give its email in a suppliers file, with commas between several."
    )


def _subject(document: Document) -> str:
    order = document.order
    title = document.title if order.lines else f"Cancelled: purchase order {order.po}"
    name = order.company.partition(",")[0]  # the rest is its address
    return one_line(f"{title} from {name}" if name else title)


def _text(document: Document) -> str:
    order = document.order
    size = count(len(order.lines), "line")
    if total := document.total:
        size += f". {': '.join(total)}"
    opening = f"Attached is our purchase order {document.number}, as a PDF and as a workbook."
    paragraphs = [
        [f"{opening} It has {size}." if order.lines else opening],
        document.remarks,
        ["Please confirm the quantities, prices and dates." if order.lines else "Please confirm."],
        [order.company],
    ]
    return "\n\n".join(filter(None, ("\n".join(map(one_line, each)) for each in paragraphs)))
