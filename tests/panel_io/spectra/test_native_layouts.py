"""One sea, written as each model and instrument writes it."""

import numpy as np
import pytest
import xarray as xr
from pytest import approx

from coupler.errors import InputError
from coupler.waves.spectra import jonswap, spreading
from panel_io.spectra.labelled import spectra_from_xarray
from panel_io.spectra.reading import read_spectra

pytestmark = pytest.mark.filterwarnings("ignore")

F = 0.03453 * 1.1 ** np.arange(30)
FROM = np.arange(7.5, 360, 15)
HM0 = np.array([[1.0, 1.5], [2.0, 2.5]])
TIMES = np.array(["2024-01-01T00", "2024-01-01T03"], "datetime64[ns]")
# (time, site, frequency, direction) in m²/Hz/rad, from 200° on the compass.
SEA = (
    jonswap(F, HM0, 8.0)[..., None] * spreading(np.radians(FROM), np.radians(200), 40) * 12 / np.pi
)
CARTESIAN = np.radians((270 - FROM) % 360)
GOING_TO = (FROM + 180) % 360


def heights(spectra):
    return 4 * np.sqrt(np.trapezoid(spectra.density, spectra.frequency))


def read(tmp_path, data, facing=220):
    data.to_netcdf(tmp_path / "s.nc", engine="h5netcdf")
    return read_spectra(tmp_path / "s.nc", facing)


def assert_is_the_sea(spectra, hm0=HM0):
    assert heights(spectra) == approx(hm0.ravel(), rel=2e-3)
    assert spectra.frequency[spectra.density.argmax(axis=1)] == approx(1 / 8, rel=0.06)
    assert spectra.angle == approx(-20, abs=0.2)
    assert spectra.time[0] == TIMES[0]


def layout(name, site, direction, values=SEA, units="m2 s rad-1", **of_direction):
    coords = {"time": TIMES, "frequency": F, "direction": ("direction", direction, of_direction)}
    dims = ("time", site, "frequency", "direction")
    return xr.Dataset({name: (dims, values, {"units": units})}, coords)


def swan(direction=CARTESIAN, way="to"):
    name = f"sea_surface_wave_{way}_direction"
    data = layout("density", "points", direction, standard_name=name)
    data.direction.attrs["units"] = "radians"
    return data


def packed_swan():
    data = swan()
    scale = data.density.max(("frequency", "direction")) / 32767
    return data.assign(density=(data.density / scale).round(), scale_density=scale)


def wwm():
    omega = 2 * np.pi * F
    action = SEA / (2 * np.pi * omega[:, None])
    variables = {
        "AC": (("ocean_time", "nbstation", "nfreq", "ndir"), action),
        "SPSIG": ("nfreq", omega),
        "SPDIR": ("ndir", CARTESIAN, {"units": "list of wave directions"}),
    }
    return xr.Dataset(variables, {"ocean_time": TIMES})


def era5():
    values = np.log10(np.where(SEA > 1e-9, SEA, np.nan))[..., GOING_TO.argsort()]
    data = layout("d2fd", "longitude", np.arange(1, 25), values, "m**2 s radian**-1")
    return data.assign_coords(frequency=np.arange(1, 31))


def ndbc():
    dims, ones = ("time", "frequency"), np.ones((2, len(F)))
    variables = {
        "spectral_wave_density": (dims, jonswap(F, HM0[:, 0], 8.0)),
        "mean_wave_dir": (dims, 200 * ones),
        "principal_wave_dir": (dims, 200 * ones),
        "wave_spectrum_r1": (dims, 0.97 * ones),
        "wave_spectrum_r2": (dims, 0.89 * ones),
    }
    return xr.Dataset(variables, {"time": TIMES, "frequency": F})


LAYOUTS = {
    "Cartesian SWAN": swan,
    "nautical SWAN": lambda: swan(np.radians(FROM), "from"),
    "packed SWAN": packed_swan,
    "SWAN map": lambda: swan().rename(points="x"),
    "WWM": wwm,
    "ERA5": era5,
    "ERA5 without its lowest bins": lambda: era5().isel(frequency=slice(4, None)),
    "newer ERA5": lambda: era5().rename(
        time="valid_time", frequency="frequencyNumber", direction="directionNumber"
    ),
    "WW3": lambda: layout("efth", "station", GOING_TO),
    "packed WW3": lambda: layout(
        "efth", "station", GOING_TO, np.log10(SEA + 1e-12), "log10(m2 s rad-1 +1E-12)"
    ),
    "WW3's names, other conventions": lambda: layout(
        "efth", "station", FROM, np.radians(SEA), "m2/Hz/deg", long_name="wave from direction"
    ),
    "going to": lambda: layout(
        "S", "site", GOING_TO, np.radians(SEA), "m2/Hz/deg", long_name="wave to direction"
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_netcdf(tmp_path, name):
    assert_is_the_sea(read(tmp_path, LAYOUTS[name]()))


def test_one_dimensional_swan(tmp_path):
    energy = (swan().density.sum("direction") * np.pi / 12).assign_attrs(units="m2 s")
    data = xr.Dataset({"energy_1d": 4 * energy, "scale_energy_1d": 0.25})
    assert heights(read(tmp_path, data)) == approx(HM0.ravel())


def test_era5_land_is_no_calm(tmp_path):
    data = era5()
    data.d2fd[:, 1] = np.nan
    spectra = read(tmp_path, data)
    assert_is_the_sea(spectra, HM0[:, 0])
    assert "2 of 4" in spectra.warnings[0]


def test_era5_needs_all_directions(tmp_path):
    with pytest.raises(InputError, match="Request all directions"):
        read(tmp_path, era5().isel(direction=slice(12)))


def test_ndbc_directions(tmp_path):
    assert_is_the_sea(read(tmp_path, ndbc()), HM0[:, 0])
    assert heights(read(tmp_path, ndbc(), facing=20)).max() < 0.01


def test_ndbc_without_directions_keeps_its_heights(tmp_path):
    data = ndbc()
    data.mean_wave_dir[1] = np.nan
    assert heights(read(tmp_path, data, facing=None)) == approx(HM0[:, 0])
    assert "1 of 2" in read(tmp_path, data).warnings[0]


def test_what_wavespectra_makes_of_them():
    from wavespectra import read_dataset

    def through(data, facing=220):
        return spectra_from_xarray(read_dataset(data.copy(deep=True)), "x", "", facing)

    assert_is_the_sea(through(swan(np.radians(FROM), "from")))
    assert heights(through(ndbc())) == approx(HM0[:, 0])
    assert heights(through(ndbc(), facing=20)) == approx(0)
    site = {name: ("nbstation", [1.0, 2.0]) for name in ("lon", "lat", "DEP")}
    for data in (swan(), wwm().assign(site)):
        with pytest.raises(InputError, match="Cartesian"):
            through(data)


def test_ww3_text_of_several_points(tmp_path):
    def numbers(values):
        return " ".join(f"{value:.3E}" for value in values.ravel())

    rows = ["'WAVEWATCH III SPECTRA'  30  24  2 'grid'", numbers(F), numbers(np.radians(GOING_TO))]
    for hour, sites in zip((0, 3), SEA, strict=True):
        rows.append(f"20240101 0{hour}0000")
        for name, density in zip("AB", sites, strict=True):
            rows += [f"'{name}   '  40.98-124.50  46.6 1.45 225.6 0.18 94.1", numbers(density.T)]
    (path := tmp_path / "s.spec").write_text("\n".join(rows))
    spectra = read_spectra(path, 220)
    assert_is_the_sea(spectra)
    assert spectra.site.tolist() == ["A", "B"] * 2
    path.write_text("\n".join(rows[:-1]))
    with pytest.raises(InputError, match="as many values"):
        read_spectra(path)


@pytest.mark.parametrize("ntime", [None, 1])
def test_octopus_of_several_sites(tmp_path, ntime):
    import wavespectra  # noqa: F401

    coords = {"time": TIMES, "site": [1, 2], "freq": F, "dir": FROM + 0.5}
    data = xr.DataArray(np.radians(SEA), coords).to_dataset(name="efth")
    data.spec.to_octopus(str(tmp_path / "s.oct"), ntime=ntime)
    spectra = read_spectra(tmp_path / "s.oct")
    assert heights(spectra) == approx(HM0.ravel(), rel=2e-3)
    assert spectra.site.tolist() == ["1", "2"] * 2


def test_awac_frequencies(tmp_path):
    stamp, moments = "050120,000101,3", ("A1", "B1", "A2", "B2")
    rows = [
        f"$PNORW,{stamp},4,1.00" + ",1" * 16,
        f"$PNORE,{stamp},0.05,0.05,3,0,1.25,0",
        *(f"$PNORF,{moment},{stamp},0.05,0.05,3,0.1,0.1,0.1" for moment in moments),
    ]
    (path := tmp_path / "s.nmea").write_text("\n".join(rows))
    spectra = read_spectra(path)
    assert spectra.frequency == approx([0.05, 0.1, 0.15])
    assert heights(spectra) == approx([1])


@pytest.mark.parametrize("name", ["buoy}2024-01-01T00h00Z.spt", "storm.spt"])
def test_datawell(tmp_path, name):
    rows = ["1", "100", "8", "1.25", *"00000000"]
    rows += [f"{f},{share},200,20,0,0" for f, share in ((0.05, 0), (0.1, 1), (0.15, 0))]
    (tmp_path / name).write_text("\n".join(rows))
    spectra = read_spectra(tmp_path / name)
    assert heights(spectra) == approx([1], rel=1e-3)
    assert (spectra.time is None) == (name == "storm.spt")
