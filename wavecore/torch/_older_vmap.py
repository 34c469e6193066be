"""``is_grads_batched`` and ``jacobian(vectorize=True)`` have a vmap of their own.

It loops over an operation that it does not know, unless that has a list of tensors. There is no
public way to give it a rule, so this uses private functions of PyTorch.
"""

from types import SimpleNamespace
from typing import Any

import torch
from torch.utils._pytree import tree_leaves, tree_map


def serve_older_vmap(operation: str, rule: Any) -> None:
    """Have it use a rule of `torch.vmap`. The tensors are the first argument."""

    def batched(tensors: Any, *others: Any) -> Any:
        level = torch._C._vmapmode_decrement_nesting() + 1
        try:
            is_mapped = torch._C._functorch.is_legacy_batchedtensor
            axes = tree_map(lambda x: 0 if is_mapped(x) else None, tensors)
            bare = tree_map(
                lambda x: torch._remove_batch_dim(x, level, 0, 0) if is_mapped(x) else x, tensors
            )
            pairs = zip(tree_leaves(bare), tree_leaves(tensors), strict=True)
            info = SimpleNamespace(batch_size=next(len(x) for x, its in pairs if is_mapped(its)))
            results = rule(info, (axes,), bare, *others)
            leading = tree_map(lambda x, axis: x.movedim(axis, 0).contiguous(), *results)
            return tree_map(lambda x: torch._add_batch_dim(x, 0, level), leading)
        finally:
            torch._C._vmapmode_increment_nesting()

    torch.library.impl(operation, "Batched", batched)
