from coupler.compiled import compiled


def test_a_kernel_with_nowhere_to_keep_its_code_still_runs():
    # numba finds no cache folder for a function without a file, as in a read-only install.
    names = {}
    exec(compile("def twice(x): return 2 * x", "/absent/kernel.py", "exec"), names)
    assert compiled(names["twice"])(21) == 42
