import pytest


def test_a_blank_cell_unsets_and_an_absent_column_is_left(load, table):
    load("policies", "sku,method,safety_days,review_days\n,Normal,3,7\nA,,0,1")
    said = load("policies", "sku,safety_days,window_days\n,,30\na,0,")
    assert "1 changed, 1 unchanged" in said
    assert table("SELECT method, safety_days, review_days FROM policy_settings ORDER BY id") == [
        ("normal", None, 7),
        (None, 0, 1),
    ]


def test_each_scope_has_one_row_however_it_is_spelled(load, table):
    header = "sku,location,category,supplier,abc,window_days\n"
    scopes = [",,,,", "A,,,,", ",Shop,,,", "A,Shop,,,", ",,Tools,,", ",,,Acme,", ",,,,b"]
    load("policies", header + "\n".join(f"{scope},30" for scope in scopes))
    said = load("policies", header + "\n".join(f"{scope.swapcase()},60" for scope in scopes))
    assert ": 7 changed." in said
    assert table("SELECT count(*), min(window_days), max(abc) FROM policy_settings") == [
        (7, 60, "B")
    ]


def test_a_scope_that_sets_nothing_any_more_is_removed(load, table):
    load("policies", "sku,safety_days\nA,3")
    load("policies", "sku,safety_days\nA,")
    assert table("SELECT * FROM policy_settings") == []


def test_max_level_is_checked_against_the_stored_min_level(load):
    load("policies", "sku,min_level\nA,10")
    said = load("policies", "sku,max_level\nB,5\na,5", refused=True)
    assert "line 3: max_level 5 is below min_level 10" in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sku,service_level\nA,95", 'line 2: service_level cannot be "95"'),
        ("sku,method\nA,guess", 'line 2: method cannot be "guess"'),
        ("sku,window_days\nA,7.5", 'line 2: window_days cannot be "7.5"'),
        ("sku,safety_days\nA,-1", 'line 2: safety_days "-1" is below 0'),
        ("sku,category,safety_days\nA,Tools,1", "line 2: A policy cannot be for sku and category"),
        ("abc,safety_days\nD,1", 'line 2: abc cannot be "D"'),
        ("sku,safety_days\nA,1\na,", 'line 3: safety_days "" contradicts line 2'),
        ("sku,saftey_days\nA,1", "no column for any setting"),
    ],
)
def test_a_policy_that_makes_no_sense_is_refused(read, text, cause):
    assert cause in read.refusal("policies", text)
