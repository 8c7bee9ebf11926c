"""Turning the sources into a site, a PDF and notebooks."""

import sys

# nbformat imports jsonschema, which spends two seconds on this optional checker of web addresses. No notebook needs it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
