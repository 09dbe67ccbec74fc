"""A compiler's description, and what every tool needs of it: pipelines, dumps and programs."""
