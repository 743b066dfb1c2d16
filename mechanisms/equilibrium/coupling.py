"""The interior-point method's linear systems, in which two buyers meet if they share a good."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg.blas import dsyrk
from scipy.linalg.lapack import dgetrf, dgetrs, dpotrf, dpotrs

from pacecheck.mechanisms.markets.bulk import Floats, Indices

Solver = Callable[[Floats], Floats]

_DENSE_ROWS = 600
_STRONG_LINKS = 1.1  # for each row


class Coupling:
    """Solves (D − A·Aᵀ) x = b, where A has entries at (`row`, `good`), and D is given outright
    in place of the product's diagonal. With `paired`, so is each entry (i, i + size / 2).
    """

    def __init__(self, size: int, row: Indices, good: Indices, *, paired: bool = False) -> None:
        self.size, self.row, self.good, self.m = size, row, good, int(good.max()) + 1
        own = np.arange(size)
        half = own[: size // 2 * paired]
        self.given = np.append(own, half + size // 2), np.append(own, half)
        meetings = int((np.bincount(good) ** 2).sum())
        self.is_sparse = size > _DENSE_ROWS and meetings < size * size / 20 and not paired
        self.table = None
        if not self.is_sparse and size * size * self.m < max(2e7, 300 * meetings):
            self.table, self.places = np.zeros((self.m, size)), good * size + row

    def factored(self, entries: Floats, given: Floats) -> Solver:
        """`given` is the diagonal, and then the entries that pair."""
        if self.table is not None:
            self.table.put(self.places, entries)
            lower = dsyrk(-1.0, self.table.T, lower=1)
        else:
            from scipy.sparse import csr_array

            table = csr_array((entries, (self.row, self.good)), shape=(self.size, self.m))
            product = -(table @ table.T)
            if self.is_sparse:
                return self._iterated(product.tocoo(), given)
            lower = product.toarray().T
        lower[self.given] = given
        factors, failed = dpotrf(lower, lower=1, clean=0)
        if not failed:
            return lambda right: dpotrs(factors, right, lower=1)[0]
        scale = 1 / np.sqrt(lower.diagonal())
        whole = (np.tril(lower) + np.tril(lower, -1).T) * scale * scale[:, None]
        factors, pivots, _ = dgetrf(whole)
        return lambda right: scale * dgetrs(factors, pivots, scale * right)[0]

    def _iterated(self, product: Any, given: Floats) -> Solver:
        """Conjugate gradients, since a factor of a market's graph fills in. Its strongest links
        are nearly a forest, so they alone are factored, as the preconditioner.
        """
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import LinearOperator, cg, splu

        size, scale = self.size, 1 / np.sqrt(given)
        below = product.row > product.col
        rows, columns = product.row[below], product.col[below]
        links = product.data[below] * scale[rows] * scale[columns]

        def matrix(kept: Any) -> Any:
            i, k, own = rows[kept], columns[kept], np.arange(size)
            places = np.concatenate([i, k, own]), np.concatenate([k, i, own])
            entries = np.concatenate([links[kept], links[kept], np.ones(size)])
            return csc_array((entries, places), shape=(size, size))

        most = min(len(links) - 1, int(_STRONG_LINKS * size))
        strong = matrix(np.argpartition(links, most)[:most] if most > 0 else slice(None))
        try:
            factors = splu(
                strong, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise ArithmeticError(str(error)) from None
        system, nearly = (
            matrix(slice(None)),
            LinearOperator((size, size), factors.solve, dtype=float),
        )
        return lambda right: scale * cg(system, scale * right, rtol=1e-6, maxiter=300, M=nearly)[0]
