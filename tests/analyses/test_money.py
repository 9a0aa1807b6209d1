"""Money has its currency, and example costs are not taken for prices."""

import pytest

import hoplite_xl
from hoplite_xl.files.examples import EXAMPLES


@pytest.mark.parametrize(("currency", "cost"), [("£", "£2,600"), ("AUD", "2,600 AUD"), (None, "2,600")])
def test_costs_and_revenue_are_in_the_users_currency(currency, cost, tmp_path):
    paper = hoplite_xl.load(EXAMPLES["paper"].path).with_options(currency=currency)
    hoplite_xl.export(paper, tmp_path)
    result = hoplite_xl.expand(hoplite_xl.load(tmp_path), theatre_cost=200)
    assert result.headline.endswith(f"at a cost of {cost}.")
    labels = [each.label for each in result.report.tables["types"].columns]
    assert (f"Revenue ({currency})" if currency else "Revenue") in labels


def test_example_costs_say_so_in_the_headline_and_have_no_currency():
    paper = hoplite_xl.load(EXAMPLES["paper"].path).with_options(currency="£")
    assert hoplite_xl.expand(paper).headline.endswith("at an example cost of 1,300.")
