import tomllib

import pytest

from schemas import InputError, Inputs, InputSettings


@pytest.fixture
def project(tmp_path):
    """Inputs over files given as text or bytes; a name without a suffix is a CSV file."""

    def make(settings="", **files):
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / f"{name}.csv").write_bytes(data)
        given = tomllib.loads(settings)
        reading = {key: given[key] for key in given.keys() & InputSettings.model_fields.keys()}
        return Inputs(tmp_path, InputSettings(**reading), mentions=given)

    return make


@pytest.fixture
def read(project):
    """One table from its text."""

    def table(settings="", **files):
        [name] = files
        return project(settings, **files).table(name)

    return table


@pytest.fixture
def refused():
    """The problems that a call raises."""

    def problems(call, *args, **kwargs):
        with pytest.raises(InputError) as caught:
            call(*args, **kwargs)
        return caught.value.problems

    return problems


@pytest.fixture
def topics(project):
    """The topics of the notices from reading one table."""

    def noticed(settings="", **files):
        inputs = project(settings, **files)
        inputs.tables(*files)
        return [notice.topic for notice in inputs.notices()]

    return noticed


@pytest.fixture
def warned():
    """The warnings from reading some tables, as (topic, where)."""

    def warnings(inputs, *names):
        inputs.tables(*names)
        return [(one.topic, one.where) for one in inputs.notices() if one.kind == "warning"]

    return warnings
