"""The HTTP application, and what its routes share: bodies, paging, errors and the API's description."""
