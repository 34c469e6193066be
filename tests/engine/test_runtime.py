"""Process-wide behaviour: the instruction set, default workers, fork and import."""

import os
import subprocess
import sys

import pytest

import wavecore as wc
from wavecore._engine import runtime
from wavecore._engine.runtime import worker_count
from wavecore._kernels import core
from wavecore._quota import cpu_quota


def run(script, **environment):
    return subprocess.run(
        [sys.executable, "-c", script],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=60,
    )


@pytest.mark.parametrize("name", core.USABLE_ISAS)
def test_environment_forces_the_instruction_set(name):
    result = run("import wavecore; wavecore.show_config()", WAVECORE_ISA=name)
    assert f"instruction set  {name}\n" in result.stdout


@pytest.mark.parametrize("name", ["sse9", *sorted(set(core.ISAS) - set(core.USABLE_ISAS))])
def test_unusable_instruction_set_is_refused(name):
    result = run("import wavecore", WAVECORE_ISA=name)
    assert f"WAVECORE_ISA={name!r}" in result.stderr
    assert "choose from baseline" in result.stderr


def test_set_workers_lasts_until_the_end_of_its_block():
    assert worker_count(None) == 1
    with wc.set_workers(3):
        assert worker_count(None) == 3
        wc.set_workers(2)
        assert worker_count(None) == 2
    assert worker_count(None) == 1
    with pytest.raises(ValueError, match="n must be"):
        wc.set_workers(0)


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs Linux")
def test_negative_workers_count_back_from_the_usable_cores(monkeypatch):
    cores = len(os.sched_getaffinity(0))
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)
    monkeypatch.setattr(runtime, "cpu_quota", lambda: None)
    assert (worker_count(-1), worker_count(-cores)) == (cores, 1)
    monkeypatch.setattr(runtime, "cpu_quota", lambda: 1)
    assert (worker_count(-1), worker_count(-cores)) == (1, 1)
    monkeypatch.setenv("PYTHON_CPU_COUNT", "7")
    assert (worker_count(-1), worker_count(-2)) == (7, 6)


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        (
            "5:memory:/x\n4:cpu,cpuacct:/x",
            {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            1,
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_the_quota_of_a_control_group(tmp_path, groups, files, cores):
    texts = {"proc/self/cgroup": groups} | {f"sys/fs/cgroup/{n}": t for n, t in files.items()}
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cpu_quota(str(tmp_path)) == cores


def test_common_use_imports_no_heavy_dependency():
    script = """
import sys, wavecore as wc
wc.reconstruct(wc.decompose([1.0] * 64, "sym8"))
print(sorted({"scipy", "mpmath", "matplotlib", "pywt"} & set(sys.modules)))
"""
    assert run(script).stdout == "[]\n"


@pytest.mark.parametrize(
    "use",
    [
        "wc.cascade('neville4', 0)",
        "wc.lift(np.ones(8), 'dd2')",
        "wc.plot.functions('neville4', 0)",
        "wc.measure.summary(wc.design.meyer())",
        "[getattr(wc, name) for name in dir(wc)]",
    ],
)
def test_names_that_load_on_first_use_work_in_a_fresh_process(use):
    script = (
        f"import sys, numpy as np, wavecore as wc; print('wavecore.measure' in sys.modules); {use}"
    )
    result = run(script)
    assert (result.stdout, result.stderr) == ("False\n", "")
