"""Headers and status words in German, French, Spanish, Italian, Dutch and Portuguese."""

import tomllib
import unicodedata

import pytest

from planner.importing.kinds import KINDS
from planner.importing.layout.language import languages
from planner.importing.layout.names import LANGUAGES, as_written, names_for

SALES = (
    "Rechnungsnr.;Art.-Nr.;Filiale;Rechnungsdatum;Stückzahl;Kunde",
    "N° facture;Réf. article;Dépôt;Date de la facture;Qté vendue;Client",
    "Nº factura;Cód. artículo;Almacén;Fecha;Uds.;Cliente",
    "N. fattura;Cod. articolo;Magazzino;Data;Q.tà;Cliente",
    "Factuurnr.;Artikelcode;Magazijn;Factuurdatum;Aantal;Klant",
    "Nº da fatura;Código do produto;Armazém;Data de emissão;Qtde;Cliente",
)
STOCK = (
    "Artikelnummer;Lager;Vorrätige Menge;Reserviert;Im Zulauf",
    "Référence;Entrepôt;Stock;Réservé;En commande",
    "Código;Bodega;Existencias;Reservado;Pendiente de recibir",
    "Codice;Deposito;Giacenza;Impegnato;Ordinato",
    "Artikel;Vestiging;Voorraad;Gereserveerd;In bestelling",
    "Código;Depósito;Estoque;Reservado;A receber",
)
SKUS = (
    "Artikelnr;Bezeichnung;Warengruppe;Lieferant;EK-Preis (EUR);Lieferzeit (Tage);VPE",
    "Code article;Désignation;Famille;Fournisseur;Prix d'achat HT;Délai de livraison;Colisage",
    "Referencia;Nombre;Categoría;Proveedor;Costo unitario;Plazo de entrega;Unidades por caja",
    "Articolo;Descrizione;Categoria;Fornitore;Costo;Giorni di consegna;Pezzi per confezione",
    "Artikelnummer;Omschrijving;Artikelgroep;Leverancier;Inkoopprijs;Levertijd;Verpakkingseenheid",
    "SKU;Descrição;Família;Fornecedor;Preço de custo;Prazo de entrega (dias);Itens por caixa",
)
ORDERS = {
    "Bestellnr.;Artikel;Bestelldatum;Bestellmenge;Gelieferte Menge;Status": "Offen Storniert",
    "Commande;Article;Date de commande;Commandé;Reçu;Statut": "Confirmée Annulée",
    "Nº pedido;Producto;Fecha de pedido;Cantidad;Ctd. recibida;Estado": "Pendiente Anulado",
    "Nr. ordine;Articolo;Data ordine;Q.tà ordinata;Q.tà evasa;Stato": "Aperto Annullato",
    "Inkooporder;Artikel;Besteldatum;Besteld;Ontvangen;Status": "Openstaand Geannuleerd",
    "Pedido;Produto;Data do pedido;Qtd.;Qtd. recebida;Situação": "Aberto Cancelado",
}


def spellings(header):
    bare = unicodedata.normalize("NFD", header).encode("ascii", "ignore").decode()
    return {header, bare.upper(), header.replace("ä", "ae").replace("ü", "ue")}


@pytest.mark.parametrize(
    ("kind", "headers", "row", "expected"),
    [
        ("demand", SALES, "R1;A;n;17.02.2026;4,5;X", ("A", "n", "2026-02-17", 4.5)),
        ("stock", STOCK, "A;n;9;2;5", ("A", "n", 9, 2, 5)),
        ("skus", SKUS, "A;Nut;Parts;Acme;1,5;7;12", ("A", "Nut", "Parts", "Acme", 1.5, 7, 12)),
    ],
)
def test_usual_headers_are_read_with_or_without_accents(read, kind, headers, row, expected):
    for header in set().union(*map(spellings, headers)):
        [found] = read.rows(kind, f"{header}\n{row}")
        assert found[: len(expected)] == expected, header


def test_what_is_received_or_cancelled_is_not_on_order(load, table):
    for number, (header, words) in enumerate(ORDERS.items()):
        is_open, cancelled = words.split()
        rows = f"P{number};A;17.02.2026;10;4;{is_open}\nQ{number};A;17.02.2026;50;0;{cancelled}"
        load("orders", f"{header}\n{rows}")
    on_order = "SELECT quantity FROM lead_time_receipts WHERE receipt_date IS NULL"
    assert table(on_order) == [(6,)] * len(ORDERS)


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("kits", "Baugruppe;Komponente;Menge\nK;A;2", ("K", "A", 2)),
        ("rates", "Devise;Cours\nUSD;0,9", ("USD", 0.9)),
        ("suppliers", "Proveedor;Pedido mínimo\nAcme;200", ("Acme", 200)),
        ("offers", "Artikelnr.;Lieferant;Bestellnummer;Preis\nA;Acme;77;2", ("A", "Acme", "77", 2)),
        ("forecasts", "Artigo;Data;Previsão\nA;17/02/2026;3", ("A", "2026-02-17", 3)),
        ("closures", "Fornitore;Dal;Al\nX;17/08/26;17/08/26", ("X", "2026-08-17", "2026-08-17")),
        ("events", "Actie;Van;Tot\nX;17-08-2026;18-08-2026", ("X", "2026-08-17", "2026-08-18")),
    ],
)
def test_the_other_kinds_are_read_too(read, kind, text, expected):
    assert read.rows(kind, text)[0][: len(expected)] == expected


def test_an_erps_ledger_is_known_in_translation(read):
    header = "Buchungsdatum;Postenart;Artikelnr.;Lagerortcode;Menge"
    rows = "17.02.2026;Verkauf;A;n;-4\n17.02.2026;Einkauf;A;n;90\n18.02.2026;Umlagerung;A;n;-7"
    assert [row[:4] for row in read.rows("demand", f"{header}\n{rows}")] == [
        ("A", "n", "2026-02-17", 4)
    ]


def test_a_word_or_a_column_that_is_not_understood_is_never_passed_over(read):
    header = "Artikel;Datum;Menge;"
    said = read.refusal("demand", f"{header}Status\nA;17.02.2026;4;Geparkt")
    assert '"Geparkt" in the column "Status" is not a known word' in said
    said = read.summary("demand", f"{header}Teilstorno\nA;17.02.2026;4;2")
    assert 'may change what a row means: "Teilstorno"' in str(said)


def test_the_status_of_a_payment_is_not_that_of_an_order(read):
    text = "Bestellung;Artikel;Datum;Menge;Zahlungsstatus\nP;A;17.02.2026;4;Abgeschlossen"
    assert "status" not in read.summary("orders", text).how


@pytest.mark.parametrize("title", ["Data", "Tag", "Lager", "Local", "Nombre", "Datum", "Bestand"])
def test_an_english_header_is_not_read_as_another_language(read, title):
    assert read.rows("stock", f"SKU,On hand,{title}\nA,5,x") == [("A", 5)]
    assert read.rows("skus", f"SKU,Name,Cost,{title}\nA,Nut,2,x")[0][:3] == ("A", "Nut", 2)


def test_a_title_means_what_it_does_in_the_language_of_its_header(read):
    assert read.rows("stock", "Référence;Nombre\nA;5") == [("A", 5)]
    assert read.rows("skus", "Referencia;Nombre\nA;5") == [("A", "5")]
    assert read.rows("stock", "SKU;Stock;Entrepôt\nA;5;n") == [("A", "n", 5)]


def test_no_language_gives_an_english_name_another_meaning():
    for kind in KINDS.values():
        for column in kind.columns:
            names = frozenset().union(*names_for(kind.name, column))
            for language in languages():
                meant = filter(None, map(language.glossary(kind.name), names))
                assert set(map(as_written, meant)) <= names


def test_no_table_gives_one_name_two_meanings():
    for file in set(LANGUAGES.glob("??.toml")) - {LANGUAGES / "en.toml"}:
        for table in tomllib.loads(file.read_text("utf-8")).values():
            if isinstance(table, dict):
                names = [
                    each
                    for names in table.values()
                    for each in set(map(as_written, names.split(",")))
                ]
                assert [name for name in names if names.count(name) > 1] == [], file.name
