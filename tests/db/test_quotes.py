"""What a line costs and when it comes, for any quantity and supplier."""

from numpy import nan
from numpy.testing import assert_allclose

from planner.db.buying.quotes import arrival, quote
from planner.db.results.current_plan import current_run
from tests.catalogues import AS_OF, ago, load_sales, run


def ids(planner, table, name):
    return {row[name]: row["id"] for row in planner.sql(f"SELECT * FROM {table}")}


def test_a_line_has_the_price_and_lead_time_of_the_row_that_it_falls_in(planner, database):
    planner.load("skus", "sku,supplier,unit_cost", [("A", "Acme", 9), ("B", "Acme", 4)])
    offers = [("Acme", "X1", 2, 5, ""), ("Acme", "", 1.5, 40, 5000), ("Kobe", "K", 300, 20, 50)]
    header = "sku,supplier,supplier_sku,unit_cost,lead_time_days,min_order_quantity"
    planner.load("offers", header, [("A", *row) for row in offers])
    planner.sql("UPDATE offers SET currency = 'JPY' WHERE supplier_sku = 'K'")
    planner.sql("INSERT INTO rates VALUES ('JPY', 0.01)")
    load_sales(planner, A=[10] * 28, B=[10] * 28)
    run(planner, "lead_time_days=7")
    supplier = ids(planner, "suppliers", "supplier")
    [item] = planner.sql("""SELECT item_id('A') AS "A", item_id('B') AS "B" """)
    lines = [("A", "Acme", 5000), ("B", "Acme", 1), ("A", "Kobe", 1), ("A", "Acme", 10)]
    lines.append(("B", "Kobe", 1))
    columns = zip(*((item[sku], supplier[name], units) for sku, name, units in lines), strict=True)
    with database.snapshot() as connection:
        found = quote(connection, current_run(connection).id, *columns)
        assert not len(quote(connection, current_run(connection).id, [], [], []))
    assert_allclose(found.unit_cost, [1.5, 4, 3, 2, nan])
    assert_allclose(found.price, [1.5, 4, 300, 2, nan])
    assert_allclose(found.lead_time_days, [40, 7, 20, 7, 7])
    assert found.currency.tolist() == [None, None, "JPY", None, None]
    assert found.supplier_sku.tolist() == ["X1", None, "K", "X1", None]


def test_a_closure_delays_only_an_order_that_is_under_way_during_it(planner, database):
    closures = [("Acme", ago(-10), ago(-19)), ("Acme", ago(-22), ago(-23))]
    planner.load("closures", "supplier,start_date,end_date", closures)
    acme = ids(planner, "suppliers", "supplier")["Acme"]
    with database.snapshot() as connection:
        days = arrival(connection, [acme] * 4 + [0], AS_OF, [5, 10, 11, 13, 13])
    assert days.tolist() == [5, 10, 21, 25, 13]
