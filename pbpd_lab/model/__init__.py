"""The structural model as plain SI data, and the builder that makes it. `structure` defines its terms."""
