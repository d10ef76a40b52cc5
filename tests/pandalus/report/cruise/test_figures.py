from pandalus.report.cruise.figures import cv_curve


def test_a_species_name_is_shown_as_typed(cruise, awkward):
    [legend] = cv_curve(cruise).legends
    assert legend.get_texts()[0].get_text().strip() == awkward[:-1]
