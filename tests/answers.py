"""An answer's words, as tests read them."""


def verdict_of(result):
    """The headline and the sentences that follow from it."""
    return " ".join(each["text"] for each in result.to_dict()["verdict"])


def first_screen(result):
    """The headline, the key figures and the first warnings."""
    return result.report.brief.first_part


def kinds_of(result):
    """What its headline and its other findings are about."""
    return [each.kind for each in (result.said.verdict[0], *result.said.remarks)]
