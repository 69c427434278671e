"""The messages of protos/qcds/v1, written by src/python/generate."""
