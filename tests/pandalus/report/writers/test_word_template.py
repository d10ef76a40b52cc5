import io
import zipfile

import docx
import pytest
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Mm

from pandalus.report.document import STAMP, DrawnFigure, Front, lay_out
from pandalus.report.writers.word import write_word
from pandalus.report.writers.word_template import open_template
from schemas import InputError


@pytest.fixture
def house():
    """A Danish Word's template, on narrow paper, with few styles and a sample text."""
    word = docx.Document()
    page = word.sections[0]
    page.page_width, page.page_height = Inches(7), Inches(10)
    page.header.paragraphs[0].text = "The institute"
    word.styles["Normal"].font.name = "Georgia"
    word.styles["Heading 1"].style_id = "Overskrift1"
    for name in ("Caption", "List Bullet", "Heading 2", "Body Text"):
        word.styles[name].delete()
    word.add_paragraph("Sample text")
    word.add_section()  # which shares the first one's header
    return word


def saved(word, path, old=b"", new=b""):
    whole = io.BytesIO()
    word.save(whole)
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return path


@pytest.mark.parametrize("kind", [b"document", b"template"])
def test_styles_header_and_page_are_the_templates(house, kind, tmp_path, awkward_document):
    path = saved(house, tmp_path / "house", b"ml.document.main", b"ml.%s.main" % kind)
    word = docx.Document(io.BytesIO(write_word(awkward_document, open_template(path))))
    (page,) = word.sections
    assert (page.page_width, page.header.paragraphs[0].text) == (Inches(7), "The institute")
    assert STAMP in page.footer.paragraphs[-1].text
    assert word.styles["Normal"].font.name == "Georgia"
    assert word.styles["Caption"].font.name is None
    assert "Sample text" not in [each.text for each in word.paragraphs]
    used = set(word.element.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val"))
    assert "Overskrift1" in used
    assert used <= {style.style_id for style in word.styles}
    room = Inches(7 - 2 * 1.25)
    assert all(shape.width <= room for shape in word.inline_shapes)
    assert all(sum(each.width for each in t.columns) <= room + Mm(0.1) for t in word.tables)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"wordprocessingml.document.main", b"spreadsheetml.sheet.main", "not a Word document"),
        (b"<w:body>", b"<w:body", "not a Word document"),
        (b'w:w="10080"', b'w:w="7200"', "only 64 by 203 mm"),
        (b"<w:cols ", b'<w:cols w:num="2" ', "several columns"),
        (b"w:pgSz", b"w:other", "no page size"),
    ],
)
def test_an_unusable_template_is_refused(house, tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        open_template(saved(house, tmp_path / "house.docx", old, new))


def test_a_missing_file_and_one_of_another_kind_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        open_template(tmp_path / "house.docx")
    (tmp_path / "house.docx").write_text("Plain text")
    with pytest.raises(InputError, match="not a Word document"):
        open_template(tmp_path / "house.docx")


def test_an_earlier_report_as_template_leaves_nothing_of_itself(tmp_path, awkward_document):
    old = docx.Document(io.BytesIO(write_word(awkward_document)))
    picture = next(awkward_document.every(DrawnFigure)).png
    logo = picture + b"logo"
    old.sections[0].header.paragraphs[0].add_run().add_picture(io.BytesIO(logo))
    footer = old.sections[0].footer.paragraphs[-1]
    footer.runs[-1].text = STAMP[:9]  # as Word may cut it
    footer.add_run(f"{STAMP[9:]} | The institute")
    notes = (
        f'<w:footnotes {nsdecls("w")}><w:footnote w:type="separator" w:id="0"/>'
        '<w:footnote w:id="1"><w:p><w:r><w:t>Unpublished</w:t></w:r></w:p></w:footnote>'
        "</w:footnotes>"
    )
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes.encode())
    old.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    old.part.relate_to("Unpublished.xlsx", RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    template = open_template(saved(old, tmp_path / "old.docx"))
    new = io.BytesIO(write_word(lay_out(Front("Real data"), []), template))
    with zipfile.ZipFile(new) as files:
        assert [files.read(name) for name in files.namelist() if "media" in name] == [logo]
        assert not [name for name in files.namelist() if b"Unpublished" in files.read(name)]
        assert b"separator" in files.read("word/footnotes.xml")
    (line,) = docx.Document(new).sections[0].footer.paragraphs
    assert line.text == "1 | The institute"


def test_a_simulated_report_is_stamped_once_however_often_it_is_reused(tmp_path, awkward_document):
    path = tmp_path / "report.docx"
    path.write_bytes(write_word(awkward_document))
    for _ in range(2):
        path.write_bytes(write_word(awkward_document, open_template(path)))
    (line,) = docx.Document(path).sections[0].footer.paragraphs
    assert line.text == f"1  ·  {STAMP}"
