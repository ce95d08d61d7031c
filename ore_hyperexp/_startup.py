"""Start Sage, whose modules can only be imported one by one after that."""

from importlib import import_module

try:
    import_module("sage.all")
except ModuleNotFoundError as error:
    if error.name not in ("sage", "sage.all"):
        raise
    raise ImportError(
        "ore_hyperexp needs SageMath. Install it into your Sage with `sage -pip install`, "
        "or get Sage from wheels with `pip install --prefer-binary passagemath-standard`, "
        "which is what the extra ore_hyperexp[passagemath] does."
    ) from error
