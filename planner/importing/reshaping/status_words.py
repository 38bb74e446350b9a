"""What the words in a status or type column mean. A word that is not here is a question.

Words that systems use in opposite ways are left out on purpose, such as "On hold", "Billed" and
"Locked" for a purchase order.
"""

from functools import cache

from planner.importing.layout.names import plain, plain_names

_CANCELLED = (
    "canceled, cancel, cancellation, void, voided, deleted, rejected, declined, denied, aborted"
)

# For each kind, its meanings with their words. Where columns differ, the earlier meaning wins.
_WORDS = {
    "demand": {
        "cancelled": f"{_CANCELLED}, failed, payment failed, expired, abandoned, trash, fraud",
        "not a sale": "draft, checkout draft, quote, quotation, quotation sent, estimate, "
        "proforma, purchase, purchase order, purchase receipt, purchase invoice, purchase return, "
        "bill, vendor credit, goods receipt, transfer, stock transfer, transfer in, transfer out, "
        "adjustment, stock adjustment, inventory adjustment, inventory quantity adjust, stocktake, "
        "count, scrap, write off, opening balance, opening stock, output",
        "return": "returns, refund, refund receipt, credit, credit memo, credit note, "
        "sales return, customer return, sales credit memo",
        "refunded": "returned, fully refunded",
        "sale": "sales, sold, order, sales order, invoice, sales invoice, sales receipt, "
        "shipment, sales shipment, delivery, delivery note, issue, goods issue, consumption, "
        "payment, completed, complete, done, closed, open, new, active, ok, valid, success, "
        "cash sale, in process, successful, processing, processed, in progress, pending, "
        "pending payment, "
        "awaiting payment, awaiting fulfillment, awaiting shipment, on hold, confirmed, accepted, "
        "approved, authorized, authorised, released, submitted, posted, booked, placed, ordered, "
        "paid, unpaid, partially paid, overdue, invoiced, billed, to invoice, to bill, "
        "to deliver, to deliver and bill, picked, packed, ready, "
        "shipping, shipped, unshipped, dispatched, "
        "despatched, sent, in transit, delivered, collected, fulfilled, unfulfilled, partial, "
        "partially shipped, partially fulfilled, partially refunded, backorder, backordered",
    },
    "orders": {
        "cancelled": f"{_CANCELLED}, rejected by supervisor",
        "draft": "planned, proposed, requested, requisition, quote, quotation, rfq, rfq sent, "
        "request for quotation, to approve, awaiting approval, pending approval, "
        "pending supervisor approval, unapproved",
        "received": "fully received, received in full, delivered, completed, complete, done, "
        "to bill, pending bill, pending billing",
        "closed": "short closed, closed short, manually closed, archived",
        "partly received": "partial, partially received, part received, partially delivered, "
        "pending billing partially received",
        "shipped": "dispatched, despatched, in transit",
        "not shipped": "released, approved, unshipped, to ship, ready to ship, awaiting shipment, "
        "pending shipment, pending fulfillment, picking, picked, packed",
        "open": "open order, new, active, sent, ordered, on order, placed, submitted, issued, "
        "authorized, authorised, confirmed, accepted, acknowledged, pending, "
        "pending receipt, awaiting delivery, not received, to receive, to receive and bill, "
        "purchase order, processing, in progress, in production, outstanding, backorder, "
        "backordered, late, overdue, delayed",
    },
    "skus": {
        "inactive": "discontinued, obsolete, archived, disabled, deleted, retired, delisted, "
        "blocked, end of life, eol, phase out, phased out, run out, do not reorder, no, false",
        "active": "enabled, live, current, new, published, publish, released, available, "
        "stocked, in stock, out of stock, normal, seasonal, yes, true",
    },
    "offers": {
        "inactive": f"{_CANCELLED}, blocked, discontinued, obsolete, archived, disabled, expired, "
        "ended, closed, withdrawn, superseded, suspended, on hold, draft, pending, no, false",
        "active": "enabled, live, current, valid, new, open, released, approved, accepted, "
        "submitted, preferred, available, in stock, out of stock, yes, true",
    },
    "stock": {
        "unusable": "damaged, defective, expired, quarantine, quarantined, blocked, rejected, "
        "scrap, unsellable, unfulfillable, unavailable, restricted, on hold, hold, qc hold, "
        "inspection, quality inspection",
        "usable": "available, sellable, unrestricted, released, good, ok, new, active, normal, "
        "in stock, low, low stock, out of stock",
    },
}


def meanings(kind: str) -> list[str]:
    return list(_WORDS.get(kind, ()))


@cache
def words_for(kind: str) -> dict[str, str]:
    """The meaning of each word, in the form that `as_word` gives."""
    return {
        word: meaning
        for meaning, words in _WORDS.get(kind, {}).items()
        for word in plain_names(f"{meaning}, {words}")
    }


def as_word(cell: str) -> str:
    """WooCommerce stores its statuses as wc-completed and so on."""
    return plain(cell.removeprefix("wc-")) or cell.strip()
