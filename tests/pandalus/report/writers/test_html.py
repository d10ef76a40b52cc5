from lxml import html

from pandalus.report.writers.html import write_html


def test_users_text_stays_text(awkward_document):
    page = html.fromstring(write_html(awkward_document))
    assert not page.xpath("//script")
    assert page.xpath("//h1")[0].text.startswith("=1+1 <script>alert(1)</script> \"&'")
    assert page.xpath("//img/@alt")[0] == page.xpath("//h1")[0].text


def test_nothing_is_fetched_and_every_link_has_its_target(awkward_document):
    page = html.fromstring(write_html(awkward_document))
    targets = {f"#{name}" for name in page.xpath("//@id")}
    assert all(link.startswith("data:") or link in targets for _, _, link, _ in page.iterlinks())
    assert len(page.xpath("//nav//li/a")) == 2


def test_the_first_lines_say_what_is_simulated(awkward_document):
    page = html.fromstring(write_html(awkward_document))
    assert page.xpath("//header/p")[1].text_content().startswith("Simulated data.")


def test_cells(awkward_document):
    page = html.fromstring(write_html(awkward_document))
    cells = page.xpath("//div[@id='table-1']//td[3]/text()")
    assert [cell.strip() for cell in cells] == ["1,234.6*", "–", "∞"]
