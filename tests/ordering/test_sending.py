"""Against a real SMTP server."""

import io
from contextlib import closing
from unittest import mock

import fastexcel
import pypdfium2
import pytest

from planner.purchasing import pdf
from tests.alerts.receivers import Mailbox
from tests.alerts.shop import day
from tests.ordering.looking import history

IN_READING_ORDER = "Größe Łódź Việt Болт Βίδα 六角ボルト 螺栓 볼트"
SHAPED = "مسمار בורג बोल्ट สลัก திருகு বল্টু ቦልት ჭანჭიკი Հեղույս"


def send(planner, *flags):
    return planner("order", "send", "P1", "--yes", *flags)


def files(mail):
    return {part.get_filename(): part.get_content() for part in mail.iter_attachments()}


def text_of(content):
    with closing(pypdfium2.PdfDocument(content)) as pages:
        return " ".join(" ".join(page.get_textpage().get_text_range().split()) for page in pages)


def test_an_order_goes_to_the_supplier_alone_with_a_pdf_and_a_workbook(mailing, ordered, planner):
    shown = send(planner)
    [mail] = mailing.mails
    assert (mail["From"], mail["To"]) == ("planner@example.com", "sales@acme.example")
    assert mail["Subject"] == "Purchase order P1 from Example Ltd"
    assert mailing.texts()[0].strip() in shown.out
    assert mailing.recipients == [["sales@acme.example"]]
    attached = files(mail)
    assert f"B {day(5)} 32 2.00 64.00 Total: 99.00" in text_of(attached["order-P1.pdf"])
    sheet = fastexcel.read_excel(attached["order-P1.xlsx"]).load_sheet(0, header_row=5)
    assert sheet.to_polars()["Amount"].to_list() == [35, 64, 99]
    assert history(planner)[-1] == ("sent", None, "P1 to sales@acme.example")

    ordered.run({"C": 0})  # its alert is nothing for a supplier
    planner.sql("DELETE FROM outbox")
    assert len(mailing.mails) == 1
    assert "It was sent to sales@acme.example by " in planner("order", "show", "P1").err


@pytest.mark.parametrize(("answer", "mails"), [("", 0), ("n\n", 0), ("y\n", 1)])
def test_nothing_goes_until_a_person_has_seen_it_and_agreed(mailing, planner, answer, mails):
    with mock.patch("sys.stdin", io.StringIO(answer)):
        outcome = planner.attempt("order", "send", "P1")
    assert "To: sales@acme.example" in outcome.out
    assert (outcome.code, len(mailing.mails)) == (1 - mails, mails)


def test_a_changed_order_goes_as_a_revision_and_a_receipt_is_no_change(mailing, planner):
    send(planner)
    planner("order", "receive", "P1", "--set", "A=5")
    assert "has not changed since it was sent" in planner.refusal("order", "send", "P1", "--yes")
    said = planner("order", "change", "P1", "--set", "A=30", "--set", "B=0", "--due", day(9)).err
    assert "Send it again to tell them" in said
    send(planner)
    send(planner, "--again")
    for mail, text in zip(mailing.mails[1:], mailing.texts()[1:], strict=True):
        assert mail["Subject"].startswith("Purchase order P1, revision 1")
        assert f"A: 30 instead of 35, due on {day(9)}.\nB: cancelled." in text
    assert "B: cancelled" in text_of(files(mailing.mails[2])["order-P1.pdf"])


def test_a_cancelled_order_is_sent_as_such(mailing, planner):
    send(planner)
    planner("order", "cancel", "P1")
    send(planner)
    assert mailing.mails[1]["Subject"].startswith("Cancelled: purchase order P1")
    assert "This order is cancelled." in text_of(files(mailing.mails[1])["order-P1.pdf"])


def test_a_refused_mail_is_kept_and_tried_again_after_a_restore(mailing, planner, new_planner):
    mailing.answer = "451 Try later"
    assert "is not delivered yet" in send(planner).err
    assert "It is not delivered yet" in planner.refusal("order", "send", "P1", "--yes")
    planner("db", "backup", backup := planner.folder / "backup")
    mailing.answer = "250 OK"
    with new_planner() as restored:
        restored("db", "restore", backup)
        restored("deliver", "--now")
        assert "not delivered" not in restored("order", "show", "P1").err
    assert [sorted(files(mail)) for mail in mailing.mails] == [["order-P1.pdf", "order-P1.xlsx"]]


@pytest.mark.parametrize("command", [("cancel", "P1"), ("send", "P1", "--undo")])
def test_a_waiting_mail_never_goes_once_it_is_wrong_or_withdrawn(mailing, planner, command):
    mailing.answer = "451 Try later"
    send(planner)
    planner("order", *command)
    mailing.answer = "250 OK"
    planner("deliver", "--now", "--failed")
    assert mailing.mails == []
    assert "withdrawn before it was delivered" in planner("order", "show", "P1").err


def test_the_only_mail_channel_serves_without_its_own_readers(ordered, planner, mailbox):
    assert "No mail server is set up" in planner.refusal("order", "send", "P1", "--yes")
    planner("channel", "add", "buyers", f"{mailbox.url}&cc=boss@example.com")
    planner.load("suppliers", "supplier,email", [("Acme", "Ann <a@acme.example>; b@acme.example")])
    assert "does not say whom it is from" in send(planner).err
    assert mailbox.recipients == [["a@acme.example", "b@acme.example"]]
    with closing(Mailbox()) as other:
        planner("channel", "add", "others", other.url)
        assert "Several channels" in planner.refusal("order", "send", "P1", "--yes", "--again")


@pytest.mark.parametrize("address", ["", "sales", "a@b.example c@d.example", "a@b.example?cc=x"])
def test_an_address_that_is_none_is_refused(mailing, planner, address):
    planner.load("suppliers", "supplier,email", [("Acme", address)])
    assert "in a suppliers file" in planner.refusal("order", "send", "P1", "--yes")
    assert planner.sql("TABLE outbox") == []


def test_an_imported_order_keeps_the_price_that_it_was_sent_with(mailing, ordered, planner):
    planner.load("orders", "po,sku,order_date,quantity", [("P2", "A", day(-1), 10)])
    said = planner("order", "send", "P2", "--yes").err
    assert "No price was recorded for 1 line" in said
    assert "may have it already" in said
    ordered.describe("A", "Acme", unit_cost=7)
    ordered.run()
    assert "cost 10.00" in planner("order", "show", "P2").err


def test_the_pdf_has_a_letter_for_every_script_and_reads_no_markup(ordered, planner):
    ordered.describe("A", "Acme", name=f"{IN_READING_ORDER} {SHAPED}")
    ordered.describe("B", "Acme", name='#panic("x") *bold* $x$ <b> \\ ' + "W" * 200)
    said = planner("order", "show", "P1", "--output", path := planner.folder / "order.pdf").err
    assert pdf.NO_FONT not in said
    text = text_of(path.read_bytes())
    assert IN_READING_ORDER in text
    assert '#panic("x") *bold* $x$ <b> \\' in text
    assert text.count("W") == 200


def test_a_letter_that_no_font_has_is_pointed_out(ordered, planner):
    ordered.describe("A", "Acme", name="\U0010fff0")
    said = planner("order", "show", "P1", "--output", planner.folder / "order.pdf").err
    assert pdf.NO_FONT in said
