"""numba's decorators, set so that a first run compiles no more than it needs.

What is dear to compile stays out of kernels: assigning to a slice or a row, arithmetic on whole
arrays, and NumPy's searches and reductions. A literal integer as an argument compiles its callee
again, and so does each mix of flags for a function such as `max` or `np.zeros`.
"""

from functools import partial

import numba

from fragbench.arrays import FloatArray

_compile = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True)

# Called from Python. Like the others, it takes further options: `@kernel(fastmath=…)`.
kernel = partial(_compile, cache=True)
# It counts no references, which is quicker to compile, so it can neither make nor return an array.
lean_kernel = partial(kernel, _nrt=False)
# As lean, and called by kernels alone, whose caches hold it. A call from Python would crash.
inner = partial(_compile, no_cpython_wrapper=True, _nrt=False)


@inner(fastmath=False)
def clear(array: FloatArray) -> None:
    """After `np.empty`, this is much quicker to compile than `np.zeros`."""
    for index in range(len(array)):
        array[index] = 0.0
