from importlib import import_module

import pytest

from pandalus.figures import style
from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Figure, Table


@pytest.fixture
def reported(cli):
    """Run a step, and give its one section with that section's tables by name."""

    def report(step, project):
        cli(step, project)
        module = import_module(f"pandalus.report.sections.{step}")
        (section,) = module.sections(Results(Project(project)))
        return section, {b.name: b.frame for b in section.blocks if isinstance(b, Table)}

    return report


@pytest.fixture
def drawn():
    """Draw a section's figures, and give their names."""

    def draw(section):
        figures = [block for block in section.blocks if isinstance(block, Figure)]
        return [figure.name for figure in figures if style.render(figure.draw, ["svg"])["svg"]]

    return draw
