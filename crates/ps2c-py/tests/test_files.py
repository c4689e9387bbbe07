import gzip
import pickle
import warnings

import numpy as np
import ps2c
import pytest
from numpy.testing import assert_array_equal
from ps2c import PS2CClassifier, PS2CTransformer
from sklearn.exceptions import NotFittedError

pytestmark = pytest.mark.filterwarnings("ignore::ps2c.ReadWarning")

LONG = "id,time,x,y,label\na,0,1,2,on\na,1,3,4,on\nb,0,5,6,off\nb,1,7,8,off\nb,2,9,1,off\n"


@pytest.fixture
def write(tmp_path):
    def write(content):
        path = tmp_path / "données.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def test_a_ucr_file(root):
    path = root / "datasets/GunPoint/GunPoint_TRAIN.tsv"
    X, y = ps2c.read(path)
    table = np.loadtxt(path)
    assert_array_equal(X, table[:, 1:], strict=True)
    assert_array_equal(y, table[:, 0].astype(np.int64), strict=True)
    assert ps2c.read(str(path), text_labels=True).y.tolist() == list(map(str, y))


def test_a_long_table_of_unequal_lengths(write):
    data = pickle.loads(pickle.dumps(ps2c.read(write(gzip.compress(LONG.encode())))))
    assert [x.tolist() for x in data.X] == [[[1, 3], [2, 4]], [[5, 7, 9], [6, 8, 1]]]
    assert (data.y.tolist(), data.ids, data.channel_names) == (
        ["on", "off"],
        ["a", "b"],
        ["x", "y"],
    )


def test_a_ts_file_with_channels(write):
    X, y = ps2c.read(write("@classLabel true a b\n@data\n1,2,3:4,5,6:a\n7,8,9:1,2,3:b\n"))
    assert X.tolist() == [[[1, 2, 3], [4, 5, 6]], [[7, 8, 9], [1, 2, 3]]]
    assert y.tolist() == ["a", "b"]


def test_options_reach_the_reader(write):
    path = write("9;9\nрод;n;a;b\nда;7;1,5;2\nнет;8;3;4,5\n".encode("cp1251"))  # noqa: RUF001
    options = {"delimiter": ";", "decimal": ",", "encoding": "windows-1251", "format": "wide"}
    X, y = ps2c.read(path, skip=1, header=True, label=1, ignore=["n"], **options)
    assert (X.tolist(), y.tolist()) == ([[1.5, 2], [3, 4.5]], ["да", "нет"])

    path = write("unit,day,what,v\nu,01/02/2024,p,1\nu,02/01/2024,p,2\n")
    options = {"id": "unit", "time": "day", "channel_key": "what", "label": "none"}
    assert ps2c.read(path, date_order="dmy", **options).X.tolist() == [[2, 1]]
    assert ps2c.read(path, date_order="mdy", **options).X.tolist() == [[1, 2]]
    assert ps2c.read(path, date_order="mdy", **options).y is None
    with pytest.raises(ValueError, match="give date_order='dmy' or date_order='mdy'"):
        ps2c.read(path, **options)

    assert ps2c.read(write(LONG), channels=["y", "x"]).X[0].tolist() == [[2, 4], [1, 3]]


def test_several_columns_make_an_id_or_a_time(write):
    rows = "a,1,2024-01-02,09:00,3\na,1,2024-01-01,10:00,4\na,2,2024-01-01,10:00,5\n"
    path = write("site,unit,day,hour,v\n" + rows)
    data = ps2c.read(path, id=["site", 2], time=("day", "hour"), channels="v", label="none")
    assert [x.tolist() for x in data.X] == [[4, 3], [5]]


def test_a_number_is_a_name_before_it_is_a_position(write):
    options = {"header": True, "format": "wide", "id": "none", "label": 1}
    assert ps2c.read(write("0,1,2\n7,8,9\n"), **options).y.tolist() == [8]
    X, y = ps2c.read(write("a,b,c,d\n7,8,9,6\n"), ignore=2, **options)
    assert (X.tolist(), y.tolist()) == ([[9, 6]], [7])


def test_notes_are_warned_of_and_kept(write):
    path = write("t0,t1,t2,mood\n1,,3,up\n3,2,1,down\n")
    with pytest.warns(ps2c.ReadWarning) as caught:
        notes = ps2c.read(path).notes
    assert [str(warning.message) for warning in caught] == [f"{path}: {note}" for note in notes]
    assert {warning.filename for warning in caught} == {__file__}
    assert "mood" in notes[0] and "label= changes that" in notes[0]
    assert "filled 1 missing value" in notes
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ps2c.read(write(LONG)).notes == []


def test_a_dataset_is_not_a_sequence(write, fitted):
    data = ps2c.read(write(LONG))
    public = {name for name in dir(data) if not name.startswith("_")}
    assert public > {"X", "y", "ids", "channel_names", "notes"}
    with pytest.raises(TypeError):
        len(data)
    with pytest.raises(TypeError, match="pass its X"):
        fitted.predict(data)


def test_a_model_tells_labels_from_values(write, waves, small):
    X, y = np.round(waves[0] * 2) + 3, waves[1].astype(str)
    small.fit(X, y)
    rows = ["\t".join(f"{value:.0f}" for value in x) for x in X]
    data = ps2c.read(write("\n".join(rows)), model=small)
    assert_array_equal(data.X, X)
    assert data.y is None
    data = ps2c.read(write("\n".join(map("\t".join, zip(y, rows, strict=True)))), model=small)
    assert data.y.tolist() == y.tolist()


@pytest.mark.parametrize(
    ("content", "options", "error", "message"),
    [
        ("", {}, ValueError, "no series"),
        ("1\t2\t3\n2\t3\tinf\n", {}, ValueError, "données.csv, line 2"),
        (gzip.compress(LONG.encode())[:-12], {}, ValueError, "données.csv"),
        (LONG, {"format": "xls"}, ValueError, "format: expected one of ucr"),
        (LONG, {"skip": -1}, ValueError, "skip: expected"),
        (LONG, {"header": 0}, TypeError, "header must be"),
        (LONG, {"label": ["x", "y"]}, TypeError, "label must be one name"),
        (LONG, {"model": "model.ps2c"}, TypeError, "model must be"),
    ],
    ids=range(8),
)
def test_bad_data_files_are_refused(content, options, error, message, write):
    with pytest.raises(error, match=message):
        ps2c.read(write(content), **options)


def test_a_missing_path_is_an_os_error(fitted, tmp_path):
    for action in ps2c.read, PS2CClassifier.load, fitted.save:
        with pytest.raises(FileNotFoundError, match="absent"):
            action(tmp_path / "absent" / "file")


def test_bad_model_files_are_refused(fitted, small, write, tmp_path):
    with pytest.raises(NotFittedError):
        small.save(tmp_path / "model")
    fitted.save(tmp_path / "model")
    with pytest.raises(ValueError, match="damaged"):
        PS2CClassifier.load(write((tmp_path / "model").read_bytes()[:-9]))
    with pytest.raises(ValueError, match="not a ps2c model"):
        PS2CClassifier.load(write(LONG))


def test_the_transformer_loads_the_classifiers_file(fitted, waves, tmp_path):
    fitted.save(tmp_path / "model")
    expected = PS2CTransformer(**fitted.get_params()).fit_transform(*waves)
    assert_array_equal(PS2CTransformer.load(tmp_path / "model").transform(waves[0]), expected)
