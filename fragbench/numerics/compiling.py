"""numba's decorators, set so that a first run compiles no more than it needs.

What is dear to compile stays out of kernels: assigning to a slice or a row, arithmetic on whole
arrays, and NumPy's searches and reductions. A literal integer as an argument compiles its callee
again, and so does each mix of flags for a function such as `max` or `np.zeros`.
"""

from functools import partial

import numba

_compile = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True)

# Called from Python. Like the next, it can take further options: `@kernel(fastmath=…)`.
kernel = partial(_compile, cache=True)
# Called by kernels alone, whose caches hold it. A call from Python would crash: use `.py_func`.
inner = partial(_compile, no_cpython_wrapper=True)
