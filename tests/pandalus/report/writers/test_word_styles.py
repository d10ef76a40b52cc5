from pandalus.report.writers import word_styles


def test_bullets_need_no_font_of_their_own():
    bullets = "//w:lvl[w:numFmt/@w:val='bullet']"
    numbering = word_styles.blank().part.numbering_part.element
    assert set(numbering.xpath(f"{bullets}/w:lvlText/@w:val")) == {"•"}
    assert not numbering.xpath(f"{bullets}//w:rFonts")
