"""Writing records, one at a time (`records`) or by the batch (`bulk`), always under the write lock (`lock`)."""
